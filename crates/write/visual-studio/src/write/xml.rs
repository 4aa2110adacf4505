//! XML laid out as Visual Studio lays it out, so that saving a project changes little.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Two spaces of indentation, and a tag on one line.
    MsBuild,
    /// Tabs, an attribute on each line, and nothing but ASCII, which suits any declared encoding.
    Vcproj,
}

pub type Attributes<'a> = &'a [(&'a str, &'a str)];

pub struct Xml {
    text: String,
    style: Style,
    depth: usize,
    /// Whether the last start tag still lacks its `>`, because it may turn out to be empty.
    is_tag_open: bool,
}

impl Xml {
    /// `prologue` is written as it is.
    pub fn new(style: Style, prologue: &str) -> Self {
        Self {
            text: prologue.to_owned(),
            style,
            depth: 0,
            is_tag_open: false,
        }
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn element(
        &mut self,
        name: &str,
        attributes: Attributes,
        children: impl FnOnce(&mut Self),
    ) {
        self.start_tag(name, attributes);
        self.is_tag_open = true;
        self.depth += 1;
        children(self);
        self.depth -= 1;
        if std::mem::take(&mut self.is_tag_open) {
            self.gap(0);
            self.text += "/>\r\n";
        } else {
            self.indent(0);
            self.end_tag(name);
        }
    }

    pub fn empty(&mut self, name: &str, attributes: Attributes) {
        self.element(name, attributes, |_| {});
    }

    /// An element that holds only text.
    pub fn leaf(&mut self, name: &str, attributes: Attributes, text: &str) {
        self.start_tag(name, attributes);
        self.text.push('>');
        self.escape(text, false);
        self.end_tag(name);
    }

    fn start_tag(&mut self, name: &str, attributes: Attributes) {
        if std::mem::take(&mut self.is_tag_open) {
            self.text += ">\r\n";
        }
        self.indent(0);
        self.text.extend(["<", name]);
        for (key, value) in attributes {
            self.gap(1);
            self.text.extend([key, "=\""]);
            self.escape(value, true);
            self.text.push('"');
        }
    }

    fn end_tag(&mut self, name: &str) {
        self.text.extend(["</", name, ">\r\n"]);
    }

    fn gap(&mut self, deeper: usize) {
        match self.style {
            Style::MsBuild => self.text.push(' '),
            Style::Vcproj => {
                self.text += "\r\n";
                self.indent(deeper);
            }
        }
    }

    fn indent(&mut self, deeper: usize) {
        let unit = if self.style == Style::MsBuild {
            "  "
        } else {
            "\t"
        };
        self.text
            .extend(std::iter::repeat_n(unit, self.depth + deeper));
    }

    fn escape(&mut self, text: &str, in_attribute: bool) {
        let is_plain =
            |byte: u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'&' | b'<' | b'>' | b'"');
        if text.bytes().all(is_plain) {
            return self.text.push_str(text);
        }
        for c in text.chars() {
            // A parser turns raw white space in an attribute into spaces.
            let needs_number = (in_attribute && matches!(c, '\t' | '\r' | '\n'))
                || (self.style == Style::Vcproj && !c.is_ascii());
            match c {
                '&' => self.text += "&amp;",
                '<' => self.text += "&lt;",
                '>' => self.text += "&gt;",
                '"' if in_attribute => self.text += "&quot;",
                _ if needs_number => _ = write!(self.text, "&#x{:02X};", u32::from(c)),
                _ => self.text.push(c),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Style, Xml};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn a_parser_gives_the_text_back(text in "[ -~\t\né日]{1,20}") {
            for style in [Style::MsBuild, Style::Vcproj] {
                let mut xml = Xml::new(style, "");
                xml.leaf("a", &[("b", &text)], &text);
                let written = xml.finish();
                let document = roxmltree::Document::parse(&written).unwrap();
                let element = document.root_element();
                prop_assert_eq!(element.attribute("b"), Some(&*text));
                prop_assert_eq!(element.text(), Some(&*text));
            }
        }
    }
}
