//! What `.vcxproj` and `.vcxproj.filters` files share: MSBuild's escaping and its item types.

use super::BYTE_ORDER_MARK;
use super::xml::{Attributes, Style, Xml};
use crate::outline::{Item, ItemKind, Script};
use crate::sheet::{ADDITIONAL_OPTIONS, Sheet, Value};
use std::fmt::Write;
use xcpp_model::Tool;
use xcpp_model::ide_macros::{Piece, pieces};

const NAMESPACE: &str = "http://schemas.microsoft.com/developer/msbuild/2003";

pub fn document(attributes: Attributes, body: impl FnOnce(&mut Xml)) -> String {
    let prologue = format!("{BYTE_ORDER_MARK}<?xml version=\"1.0\" encoding=\"utf-8\"?>\r\n");
    let mut xml = Xml::new(Style::MsBuild, &prologue);
    xml.element(
        "Project",
        &[attributes, &[("xmlns", NAMESPACE)]].concat(),
        body,
    );
    xml.finish()
}

/// Text in which MSBuild finds no list, property, item or escape.
pub fn literal(text: &str) -> String {
    if !text
        .bytes()
        .any(|byte| matches!(byte, b'$' | b'@' | b'%' | b';'))
    {
        return text.to_owned();
    }
    let mut escaped = String::with_capacity(text.len());
    for (position, c) in text.char_indices() {
        let opens = matches!(c, '$' | '@') && text[position + 1..].starts_with('(');
        if opens || matches!(c, '%' | ';') {
            _ = write!(escaped, "%{:02X}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// Like [`literal`], for an `Include` attribute, which would also expand wild cards.
pub fn include(text: &str) -> String {
    literal(text).replace('*', "%2A").replace('?', "%3F")
}

/// Like [`literal`], but the IDE's macros stay macros, under the names that MSBuild has for them.
pub fn with_macros(text: &str) -> String {
    if !text.contains("$(") {
        return literal(text);
    }
    let spell = |piece| match piece {
        Piece::Text(text) => literal(text),
        Piece::Macro("ConfigurationName") => "$(Configuration)".to_owned(),
        Piece::Macro("PlatformName") => "$(Platform)".to_owned(),
        Piece::Macro("InputPath") => "%(FullPath)".to_owned(),
        Piece::Macro("InputDir") => "%(RootDir)%(Directory)".to_owned(),
        Piece::Macro("InputName") => "%(Filename)".to_owned(),
        Piece::Macro("InputFileName") => "%(Filename)%(Extension)".to_owned(),
        Piece::Macro("InputExt") => "%(Extension)".to_owned(),
        Piece::Macro(name) => format!("$({name})"),
    };
    pieces(text).into_iter().map(spell).collect()
}

pub fn tool_name(tool: Tool) -> &'static str {
    match tool {
        Tool::Compiler => "ClCompile",
        Tool::ResourceCompiler => "ResourceCompile",
        Tool::Linker => "Link",
    }
}

fn item_type(item: &Item) -> &'static str {
    match item.kind {
        ItemKind::Compiled(tool, _) => tool_name(tool),
        ItemKind::Custom(_) => "CustomBuild",
        ItemKind::Header => "ClInclude",
        ItemKind::Shown { .. } => "None",
    }
}

/// An `ItemGroup` for each type of item, with each item's metadata from `metadata`.
pub fn item_groups(xml: &mut Xml, items: &[Item], mut metadata: impl FnMut(&mut Xml, &Item)) {
    for name in [
        "ClCompile",
        "ClInclude",
        "ResourceCompile",
        "CustomBuild",
        "None",
    ] {
        let mut group = items
            .iter()
            .filter(|item| item_type(item) == name)
            .peekable();
        if group.peek().is_some() {
            xml.element("ItemGroup", &[], |xml| {
                for item in group {
                    xml.element(name, &[("Include", &literal(&item.path))], |xml| {
                        metadata(xml, item)
                    });
                }
            });
        }
    }
}

pub fn optional_properties(xml: &mut Xml, properties: &[(&str, Option<&str>)]) {
    for (name, value) in properties
        .iter()
        .flat_map(|(name, value)| Some((name, (*value)?)))
    {
        xml.leaf(name, &[], &with_macros(value));
    }
}

pub fn joined(entries: &[String], separator: &str) -> String {
    Vec::from_iter(entries.iter().map(|entry| with_macros(entry))).join(separator)
}

pub fn script(xml: &mut Xml, script: &Script, attributes: Attributes) {
    if !script.description.is_empty() {
        xml.leaf("Message", attributes, &with_macros(&script.description));
    }
    xml.leaf("Command", attributes, &joined(&script.lines, "\r\n"));
}

/// The attributes are those of a file's properties; a project's have none.
pub fn properties(xml: &mut Xml, sheet: &Sheet, attributes: Attributes) {
    for (&name, value) in &sheet.0 {
        let separator = if name == ADDITIONAL_OPTIONS { " " } else { ";" };
        let text = match value {
            Value::Single(text) => with_macros(text),
            Value::Added(list) if attributes.is_empty() => {
                format!("{}{separator}%({name})", joined(list, separator))
            }
            // A file's own entries come last, as they do on xcpp's command lines.
            Value::Added(list) => format!("%({name}){separator}{}", joined(list, separator)),
            Value::Replaced(list) => joined(list, separator),
            Value::Cleared if name == "PrecompiledHeader" => "NotUsing".to_owned(),
            Value::Cleared => String::new(),
        };
        xml.leaf(name, attributes, &text);
    }
}
