//! Which lines of a template are only instructions, and so write no line break.

use super::Function;
use crate::symbol::POSITIONS;
use xcpp_mpc::text::{is_word, split_word};

const DIRECTIVES: [&str; 6] = ["comment", "if", "else", "endif", "foreach", "endfor"];

/// MPC judges by the look of the line, not by its tags: it starts with a keyword in lower case,
/// after nothing but spaces, and ends as a tag does.
pub(super) fn has_no_line_break(line: &str) -> bool {
    let tag = line.trim_start_matches(' ').strip_prefix("<%");
    let Some((name, rest)) = tag.and_then(|tag| tag.strip_suffix("%>")).map(split_word) else {
        return false;
    };
    let is_keyword =
        DIRECTIVES.contains(&name) || POSITIONS.contains(&name) || Function::named(name).is_some();
    is_keyword && (rest.is_empty() || in_parentheses(rest).is_some_and(looks_like_arguments))
}

/// Either text that closes no parenthesis, or a call after nothing but names and commas.
fn looks_like_arguments(text: &str) -> bool {
    if !text.contains(')') {
        return true;
    }
    let (head, call) = text.split_at(text.find('(').unwrap_or(0));
    let mut items = head.rsplit(',');
    let callee = items.next().unwrap_or("").trim_ascii_start();
    !head.starts_with(|c: char| c.is_ascii_whitespace())
        && is_word(callee.strip_prefix('!').unwrap_or(callee))
        && items.all(|item| is_word(item.trim_ascii()))
        && in_parentheses(call).is_some()
}

fn in_parentheses(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('(')?.strip_suffix(')')?;
    (!inside.is_empty()).then_some(inside)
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
