//! Project files as an XML parser sees them.

use roxmltree::Node;
use std::collections::BTreeMap;
use xcpp_testkit::Sandbox;

/// Settings by `Tool.Name`, or by `Name` for those of the configuration itself.
pub struct Settings(pub BTreeMap<String, String>);

impl Settings {
    /// Each line is `key = value`; the value `-` means that the setting is absent.
    #[track_caller]
    pub fn has(&self, expected: &str) {
        for line in expected
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty())
        {
            let (key, value) = line.split_once(" =").unwrap();
            let found = self.0.get(key).map_or("-", String::as_str);
            assert_eq!(found, value.trim(), "{key} in {:#?}", self.0);
        }
    }
}

pub struct ProjectFile(String);

fn elements<'a>(node: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(Node::is_element)
}

fn named_path<'a>(node: &Node<'a, 'a>) -> Option<&'a str> {
    node.attribute("Include").or(node.attribute("RelativePath"))
}

impl ProjectFile {
    pub fn read(sandbox: &Sandbox, name: &str) -> Self {
        Self(sandbox.read(&format!("out/build/{name}")))
    }

    pub fn project(&self, configuration: &str) -> Settings {
        self.settings(configuration, None)
    }

    /// The settings of the item whose path ends in `file`.
    pub fn file(&self, file: &str, configuration: &str) -> Settings {
        self.settings(configuration, Some(file))
    }

    /// The paths of all elements with this name.
    pub fn items(&self, element: &str) -> Vec<String> {
        let document = roxmltree::Document::parse(&self.0).unwrap();
        let items = document
            .descendants()
            .filter(|node| node.tag_name().name() == element);
        items
            .filter_map(|node| named_path(&node).map(str::to_owned))
            .collect()
    }

    fn settings(&self, configuration: &str, file: Option<&str>) -> Settings {
        let document = roxmltree::Document::parse(&self.0).unwrap();
        let scope = file.map_or(document.root_element(), |file| {
            let is_file = |node: &Node| named_path(node).is_some_and(|path| path.ends_with(file));
            document.descendants().find(is_file).expect(file)
        });
        let condition = format!("'$(Configuration)|$(Platform)'=='{configuration}'");
        let mut found = BTreeMap::new();
        let mut add = |key: String, value: &str| found.insert(key, value.to_owned());
        let is_in_scope =
            |node: &Node| file.is_some() || node.ancestors().all(|a| named_path(&a).is_none());
        for node in scope.descendants().filter(is_in_scope) {
            if node.attribute("Name") == Some(configuration) {
                for owner in [node].into_iter().chain(elements(node)) {
                    let tool = owner.attribute("Name").filter(|_| owner != node);
                    let prefix = tool.map_or(String::new(), |tool| format!("{tool}."));
                    for attribute in owner.attributes().filter(|a| a.name() != "Name") {
                        add(format!("{prefix}{}", attribute.name()), attribute.value());
                    }
                }
            }
            let applies = node
                .ancestors()
                .any(|a| a.attribute("Condition") == Some(&condition))
                || (file.is_some() && node != scope && !node.has_attribute("Condition"));
            if applies && node.is_element() && elements(node).next().is_none() {
                let [name, parent] = [node, node.parent().unwrap()].map(|n| n.tag_name().name());
                let key = match file.is_some() || parent.ends_with("Group") {
                    true => name.to_owned(),
                    false => format!("{parent}.{name}"),
                };
                add(key, node.text().unwrap_or(""));
            }
        }
        Settings(found)
    }
}
