//! What the name of a check asks, by the conventions of GNU Autoconf.

use super::functions::is_known;
use xcpp_model::{Check, Code, FactValue};
use xcpp_source::{Diagnostic, Place};

/// A name does not say where its subject is declared, so a check reads each of these that exists.
const USUAL_HEADERS: &str = "winsock2.h ws2tcpip.h windows.h stddef.h stdarg.h stdint.h inttypes.h stdio.h stdlib.h string.h \
    strings.h limits.h errno.h ctype.h math.h time.h signal.h locale.h wchar.h sys/types.h sys/param.h sys/stat.h sys/time.h \
    sys/select.h sys/socket.h sys/un.h sys/uio.h sys/ioctl.h sys/mman.h sys/resource.h sys/wait.h sys/sysctl.h sys/statvfs.h \
    unistd.h fcntl.h dirent.h poll.h pthread.h pwd.h termios.h netinet/in.h netinet/tcp.h arpa/inet.h net/if.h netdb.h io.h";

/// Names that stand for a feature, with the header or the symbol that shows it.
const FEATURES: [(&str, &str); 9] = [
    ("EPOLL", "sys/epoll.h"),
    ("DEVPOLL", "sys/devpoll.h"),
    ("EVENT_PORTS", "port.h"),
    ("INOTIFY", "sys/inotify.h"),
    ("PTHREAD", "pthread.h"),
    ("SETFD", "F_SETFD"),
    ("IPV6", "AF_INET6"),
    ("CLOCK_MONOTONIC", "CLOCK_MONOTONIC"),
    ("O_CLOEXEC", "O_CLOEXEC"),
];

/// What stands in for a type that the system lacks.
const TYPES: [(&str, &str); 9] = [
    ("ssize_t", "ptrdiff_t"),
    ("socklen_t", "int"),
    ("size_t", "unsigned long"),
    ("off_t", "long"),
    ("pid_t", "int"),
    ("mode_t", "int"),
    ("uid_t", "int"),
    ("gid_t", "int"),
    ("intptr_t", "ptrdiff_t"),
];

enum Meaning {
    /// 1 or the size, and otherwise undefined.
    Presence,
    /// The same, but the name may mean something that was not tried.
    Guess,
    /// 1 or 0.
    Declaration,
    /// A word of the language or a type: itself if it exists, and otherwise this.
    Word {
        own: String,
        substitute: &'static str,
    },
    ByteOrder,
}

pub struct Question {
    /// The first that holds gives the answer.
    pub(super) checks: Vec<Check>,
    meaning: Meaning,
}

fn after_usual_headers(code: &str) -> Check {
    let includes = USUAL_HEADERS
        .split_whitespace()
        .map(|header| format!("#if __has_include(<{header}>)\n#include <{header}>\n#endif\n"));
    Check::Compiles(Code::Text(format!(
        "#define _GNU_SOURCE 1\n{}{code}\n",
        String::from_iter(includes)
    )))
}

fn declared(symbol: &str) -> Check {
    after_usual_headers(&format!(
        "#ifndef {symbol}\nvoid probe(void) {{ (void){symbol}; }}\n#endif"
    ))
}

fn type_exists(name: &str) -> Check {
    after_usual_headers(&format!("{name} probe;"))
}

/// An underscore may stand for a slash, and some headers need others before them.
fn header_checks(stem: &str) -> Vec<Check> {
    let mut names = vec![
        stem.replacen('_', "/", 1),
        stem.to_owned(),
        stem.replacen('_', "/", 2),
        stem.replace('_', "-"),
    ];
    names.dedup();
    let alone = names
        .iter()
        .map(|name| Check::Header(vec![format!("{name}.h")]));
    alone
        .chain([after_usual_headers(&format!("#include <{}.h>", names[0]))])
        .collect()
}

/// `struct a_b_c`, or a member `b_c` or `c` of a shorter one.
fn struct_checks(name: &str) -> Vec<Check> {
    let members = name
        .match_indices('_')
        .map(|(at, _)| (&name[..at], &name[at + 1..]));
    let members = members.filter(|(of, member)| !of.is_empty() && !member.is_empty());
    let members = members.map(|(of, member)| {
        after_usual_headers(&format!(
            "int probe(struct {of} *s) {{ return sizeof s->{member}; }}"
        ))
    });
    [type_exists(&format!("struct {name}"))]
        .into_iter()
        .chain(members)
        .collect()
}

fn size_checks(name: &str) -> Vec<Check> {
    let (name, star) = name
        .strip_suffix("_p")
        .or(name.strip_suffix('p').filter(|rest| *rest == "void"))
        .map_or((name, ""), |rest| (rest, " *"));
    let spelled = name
        .strip_prefix("struct_")
        .map_or(name.to_owned(), |tag| format!("struct {tag}"));
    let is_built_in = name.split('_').all(|word| {
        "void char short int long float double signed unsigned"
            .split(' ')
            .any(|known| known == word)
    });
    let name = if is_built_in {
        name.replace('_', " ")
    } else {
        spelled
    } + star;
    let lists = [
        "stddef.h stdint.h stdio.h time.h wchar.h sys/types.h",
        "pthread.h",
        "sys/socket.h netinet/in.h",
        "winsock2.h ws2tcpip.h",
        "stdbool.h",
    ];
    lists
        .map(|headers| Check::SizeOf {
            name: name.clone(),
            headers: headers.split(' ').map(Into::into).collect(),
        })
        .into()
}

/// `gethostbyname_r_6_arg`: the function can be called with so many arguments.
fn arity_check(name: &str) -> Option<Check> {
    let (function, count) = name
        .strip_suffix("_arg")
        .or(name.strip_suffix("_args"))?
        .rsplit_once('_')?;
    let zeros = vec!["0"; count.parse::<u8>().ok()?.into()].join(", ");
    Some(after_usual_headers(&format!(
        "void probe(void) {{ (void)({function})({zeros}); }}"
    )))
}

fn have(subject: &str) -> (Vec<Check>, Meaning) {
    let lower = subject.to_ascii_lowercase();
    let checks = if let Some((_, sign)) = FEATURES.iter().find(|(name, _)| *name == subject) {
        vec![if sign.ends_with(".h") {
            Check::Header(vec![sign.to_string()])
        } else {
            declared(sign)
        }]
    } else if let Some(name) = subject.strip_prefix("DECL_") {
        return (
            vec![declared(name), declared(&name.to_ascii_lowercase())],
            Meaning::Declaration,
        );
    } else if let Some(stem) = lower.strip_suffix("_h") {
        header_checks(stem)
    } else if let Some(name) = lower.strip_prefix("struct_") {
        struct_checks(name)
    } else if lower.ends_with("_t") || lower.starts_with("long_") {
        vec![type_exists(&if lower.ends_with("_t") {
            lower
        } else {
            lower.replace('_', " ")
        })]
    } else if let Some(check) = arity_check(&lower) {
        vec![check]
    } else if subject.starts_with("__") && subject.ends_with("__") {
        vec![declared(subject)]
    } else {
        let library = lower.strip_prefix("lib").map(|name| Check::Library {
            name: name.into(),
            function: None,
        });
        let checks = [
            Check::Function(lower.clone()),
            declared(&lower),
            type_exists(&lower),
            declared(subject),
        ];
        // A name that nothing answers to may be that of a feature which is there all the same.
        let meaning = if is_known(&lower) || library.is_some() {
            Meaning::Presence
        } else {
            Meaning::Guess
        };
        let count = if is_known(&lower) { 3 } else { checks.len() };
        return (
            checks.into_iter().take(count).chain(library).collect(),
            meaning,
        );
    };
    (checks, Meaning::Presence)
}

impl Question {
    pub fn of(name: &str) -> Option<Self> {
        let word = |substitute| Meaning::Word {
            own: name.to_owned(),
            substitute,
        };
        let (checks, meaning) = match name {
            "WORDS_BIGENDIAN" => (vec![Check::BigEndian], Meaning::Presence),
            "BYTE_ORDER" => (vec![Check::BigEndian], Meaning::ByteOrder),
            "STDC_HEADERS" => (
                vec![Check::Header(
                    ["stdlib.h", "stdarg.h", "string.h", "float.h"]
                        .map(Into::into)
                        .into(),
                )],
                Meaning::Presence,
            ),
            "const" | "volatile" | "restrict" => (
                vec![Check::Compiles(Code::Text(format!(
                    "int probe(int *{name} p) {{ return *p; }}"
                )))],
                word(""),
            ),
            "inline" => (
                vec![Check::Compiles(Code::Text(
                    "static inline int probe(void) { return 0; }".into(),
                ))],
                word("__inline"),
            ),
            _ => match (
                TYPES.iter().find(|(known, _)| *known == name),
                name.strip_prefix("SIZEOF_"),
            ) {
                (Some((_, substitute)), _) => (vec![type_exists(name)], word(substitute)),
                (_, Some(subject)) => (
                    size_checks(&subject.to_ascii_lowercase()),
                    Meaning::Presence,
                ),
                _ => have(
                    name.strip_prefix("HAVE_")
                        .filter(|subject| !subject.is_empty())?,
                ),
            },
        };
        Some(Self { checks, meaning })
    }

    pub fn refusal(names: &str, place: &Place) -> Diagnostic {
        Diagnostic::error(format!("xcpp cannot work out `{names}` with the compiler"))
            .at(place)
            .help("give it a value among the variables of the header, or a file in `build/autoconf/checks`")
    }

    /// The lines for the macro `name`. `None` if the lack of an answer proves nothing.
    pub(super) fn definition(
        &self,
        name: &str,
        answer: Option<FactValue>,
        is_number: bool,
    ) -> Option<String> {
        let value = match (&self.meaning, answer) {
            (Meaning::ByteOrder, answer) => {
                let order = if answer.is_some() {
                    "BIG_ENDIAN"
                } else {
                    "LITTLE_ENDIAN"
                };
                let own = format!("#ifndef {name}\n#define {name} {order}\n#endif\n");
                // Where the system has these, its header must come first, or it would define them again.
                let system = "#if defined(__has_include)\n#if __has_include(<endian.h>)\n#include <endian.h>\n#elif __has_include(<sys/endian.h>)\n#include <sys/endian.h>\n#elif __has_include(<machine/endian.h>)\n#include <machine/endian.h>\n#endif\n#endif\n";
                return Some(format!(
                    "{system}#ifndef LITTLE_ENDIAN\n#define LITTLE_ENDIAN 1234\n#define BIG_ENDIAN 4321\n#endif\n{own}"
                ));
            }
            (Meaning::Word { own, .. }, Some(_)) if own == name => return Some(String::new()),
            (Meaning::Word { own, .. }, Some(_)) => own.clone(),
            (Meaning::Word { substitute, .. }, None) => substitute.to_string(),
            (_, Some(FactValue::Text(size))) => size,
            (_, Some(_)) => "1".to_owned(),
            (Meaning::Guess, None) => return None,
            (Meaning::Presence, None) if !is_number => return Some(format!("#undef {name}\n")),
            (_, None) => "0".to_owned(),
        };
        Some(format!("#define {name} {value}\n"))
    }
}
