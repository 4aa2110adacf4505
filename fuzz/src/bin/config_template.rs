#![no_main]

use xcpp_lang::template::{Dialect, Mistake, Request, Value, fill};
use xcpp_model::FactValue;

/// The first letter of a name says what it is.
fn lookup(name: &str) -> Option<Value> {
    let value = match name.chars().next()? {
        'T' => FactValue::Truth(true),
        'F' => FactValue::Truth(false),
        'V' => FactValue::Text("1.2 @T@".to_owned()),
        _ => return None,
    };
    Some(Value {
        value,
        is_string: name == "VERSION",
    })
}

libfuzzer_sys::fuzz_target!(|template: &[u8]| {
    for (dialect, _) in Dialect::NAMES {
        let request = Request {
            template,
            dialect,
            lookup: &lookup,
            output_name: "a.h",
            template_name: "a.h.in",
        };
        match fill(&request) {
            Ok(filled) => assert!(dialect != Dialect::Copy || filled.bytes == template),
            Err(Mistake::UnknownName(_, place) | Mistake::MalformedDefine(place)) => {
                assert!(template.get(place).is_some())
            }
        }
    }
    Dialect::of(template);
});
