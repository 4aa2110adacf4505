//! Rules whose outputs are the inputs of other rules.

use super::{Component, Project};
use xcpp_source::Result;

impl Project<'_> {
    /// Whether the `generic_outputext` of a rule, or its helper, has an ending that another takes.
    pub(super) fn feeds(&self, producer: &Component, consumer: &Component) -> Result<bool> {
        let Some(rule) = producer
            .rule
            .as_ref()
            .filter(|_| producer.tag != consumer.tag)
        else {
            return Ok(false);
        };
        let helper = self.helper_in_use(producer)?;
        let endings = rule
            .name_parts
            .get("generic_outputext")
            .into_iter()
            .flatten();
        let mut endings = endings.chain(helper.iter().flat_map(|helper| &helper.output_suffixes));
        Ok(consumer.is_custom() && endings.any(|ending| consumer.accepts(ending)))
    }

    /// Gives each rule the outputs of those that feed it. Returns the rules that add their outputs
    /// to lists, each after those that feed it.
    pub(super) fn feed_rules(&mut self, is_due: impl Fn(&Component) -> bool) -> Result<Vec<usize>> {
        let all = 0..self.components.len();
        let mut waiting = Vec::from_iter(all.filter(|&rule| {
            let rule = &self.components[rule];
            rule.adds_outputs() && is_due(rule)
        }));
        // A list of the language may have a rule too, and gets its inputs from all the others.
        waiting.sort_by_key(|&rule| self.components[rule].is_builtin);
        let mut done = Vec::new();
        while waiting
            .iter()
            .any(|&rule| self.components[rule].has_files())
        {
            let producer = waiting.remove(self.next_to_run(&waiting)?);
            for consumer in 0..self.components.len() {
                self.feed(producer, consumer)?;
            }
            done.push(producer);
        }
        Ok(done)
    }

    /// The position of the first rule with inputs, where those that feed a rule go before it.
    fn next_to_run(&self, waiting: &[usize]) -> Result<usize> {
        let rule = |position: usize| &self.components[waiting[position]];
        let mut unvisited = Vec::from_iter(0..waiting.len());
        let mut trail = Vec::new();
        while !(unvisited.is_empty() && trail.is_empty()) {
            let Some(&current) = trail.last() else {
                trail.push(unvisited.remove(0));
                continue;
            };
            let feeds = |(at, &other)| {
                self.feeds(rule(other), rule(current))
                    .map(|f| f.then_some(at))
                    .transpose()
            };
            match unvisited.iter().enumerate().find_map(feeds).transpose()? {
                Some(at) => trail.push(unvisited.remove(at)),
                None if rule(current).has_files() => return Ok(current),
                None => drop(trail.pop()),
            }
        }
        Ok(0)
    }

    fn feed(&mut self, producer: usize, consumer: usize) -> Result<()> {
        let list = &self.components[consumer];
        if !list.takes_files_by_itself() || !self.feeds(&self.components[producer], list)? {
            return Ok(());
        }
        if self.add_outputs(producer, consumer) {
            self.ask_helper_about_new_inputs(consumer)?;
        }
        Ok(())
    }
}
