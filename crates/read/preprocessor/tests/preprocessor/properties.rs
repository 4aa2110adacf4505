use crate::support::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use xcpp_preprocessor::unescape;

/// Pieces that combine into every directive, well formed or not, except for `@while`.
const PIECES: &str = "@def a = |@def f(x) = |@nakeddef b = |@let int n = |@let n += |@$v = |\
    @if (true) |@if (n > 1) |@elseif (|@else |@for (x in |@scope |@str|@strx|@quote|@unstr|@assertfails|\
    @|@@|[1, 2]|a|b|f|n|x|1|+|,|(|)|[|]|{|}|\"|'|'$(v)'|\\|/*|*/|//|#|é| |  |\n|\n";

fn soup() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(PIECES.split('|').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..14).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_input_gives_text_with_places_or_an_error_with_one(input in soup()) {
        match expand(&input) {
            Ok(expansion) => for (offset, character) in expansion.text.char_indices() {
                let place = expansion.place(offset..offset + character.len_utf8());
                prop_assert_eq!(&place.file().text, &input);
                // Only a directive or a name gives a letter that does not stand there itself.
                let written = &input[place.range()];
                prop_assert!(character != 'é' || written.contains('é') || written.starts_with('@'));
            },
            Err(error) => prop_assert!(error.to_string().contains("<test>:")),
        }
    }

    #[test]
    fn text_without_directives_is_unchanged(input in "[a-c0-9 \t\n$#',(){}\\\\é/]{0,40}") {
        prop_assert_eq!(ok(expand(&input)).text, input);
    }

    #[test]
    fn a_quoted_value_decodes_to_itself(value in "[\\x00-\\x7fé日]{0,12}") {
        let mut environment = xcpp_preprocessor::Environment::default();
        environment.define_literal("V", &value);
        let literal = ok(expand_in(&environment, "V")).text;
        prop_assert_eq!(unescape(&literal[1..literal.len() - 1]), value.as_str());
        prop_assert_eq!(ok(expand_in(&environment, "@unstr(V)")).text, value);
    }
}
