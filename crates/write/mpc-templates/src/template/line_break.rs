//! Which lines of a template are only instructions, and so write no line break.

use super::Function;
use crate::symbol::POSITIONS;
use xcpp_mpc::text::{is_word, split_word};

const DIRECTIVES: [&str; 6] = ["comment", "if", "else", "endif", "foreach", "endfor"];

/// MPC judges by the look of the line, not by its tags: it starts with a keyword in lower case,
/// after nothing but spaces, and ends as a tag does.
pub(super) fn has_no_line_break(line: &str) -> bool {
    let tag = line.trim_start_matches(' ').strip_prefix("<%");
    let Some(tag) = tag.and_then(|tag| tag.strip_suffix("%>")) else {
        return false;
    };
    let (name, rest) = split_word(tag);
    let is_keyword =
        DIRECTIVES.contains(&name) || POSITIONS.contains(&name) || Function::named(name).is_some();
    is_keyword && (rest.is_empty() || in_parentheses(rest).is_some_and(looks_like_arguments))
}

fn in_parentheses(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('(')?.strip_suffix(')')?;
    (!inside.is_empty()).then_some(inside)
}

/// Either there are no parentheses, or a call comes last, after single words and their commas.
fn looks_like_arguments(text: &str) -> bool {
    let Some(open) = text.find(['(', ')']) else {
        return true;
    };
    let (words, function) = match text[..open].rsplit_once(',') {
        Some((words, function)) => (Some(words), function.trim_ascii_start()),
        None => (None, &text[..open]),
    };
    let has_only_words = |words: &str| {
        !words.starts_with([' ', '\t']) && (words.split(',')).all(|word| is_word(word.trim_ascii()))
    };
    words.is_none_or(has_only_words)
        && is_word(function.strip_prefix('!').unwrap_or(function))
        && in_parentheses(&text[open..]).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_line_that_looks_like_one_instruction_loses_its_break() {
        for line in [
            "  <%endif%>",
            "<%if(!multiple(a))%>",
            "<%foreach(w , 3 , uc(a))%>",
            "<%uc(lc(a))%><%uc(lc(a))%>",
        ] {
            assert!(has_no_line_break(line), "{line}");
        }
        for line in [
            "\t<%endif%>",
            "<%ENDIF%>",
            "<%forcount%>",
            "<%comment()%>",
            "<%if(a && multiple(a))%>",
            "<%uc(a)%><%uc(a)%>",
        ] {
            assert!(!has_no_line_break(line), "{line}");
        }
    }
}
