//! GUIDs and version numbers in the forms that tools want.

use xcpp_mpc::Project;
use xcpp_source::restore_bytes;
use xcpp_tree::paths::relative;

/// The GUID that MPC gives to `name` in this project.
pub(super) fn guid(project: &Project, name: &str) -> String {
    let directory = relative(project.session().start().into(), project.directory().into());
    guid_from(name, project.file_name(), directory.as_str())
}

fn guid_from(name: &str, file: &str, directory: &str) -> String {
    let [name, file, directory] = [name, file, directory].map(|text| {
        let bytes = restore_bytes(text);
        (bytes.iter()).fold(0, |hash: u32, byte| hash.rotate_left(4) ^ u32::from(*byte))
    });
    let (high, low) = (file >> 16, file & 0xffff);
    format!("{name:08X}-FECA-1BAD-{high:04X}-{low:04X}{directory:08X}")
}

/// Windows takes two numbers, so all that follows the second becomes more digits of it, as far as
/// 16 bits hold them. A letter counts from `a`, and any other sign is a 0.
pub(super) fn windows_version(version: &str) -> String {
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let Some((major, rest)) = (version.split_once('.'))
        .filter(|(major, rest)| is_number(major) && starts_with_digit(rest) && !is_number(rest))
    else {
        return version.to_owned();
    };
    let digits = rest.bytes().map(|byte| match byte.to_ascii_lowercase() {
        digit @ b'0'..=b'9' => digit - b'0',
        letter @ b'a'..=b'z' => letter - b'a',
        _ => 0,
    });
    let mut minor = String::from_iter(digits.map(|number| number.to_string()));
    let zeros = minor.len() - minor.trim_start_matches('0').len();
    minor.truncate(zeros + 5);
    if minor.parse::<u16>().is_err() {
        minor.pop();
    }
    format!("{major}.{minor}")
}

/// For `-version-info`. MPC adds one number at most, even if two are missing.
pub(super) fn libtool_version(version: &str) -> String {
    let version = version.replace('.', ":");
    let is_short = version.matches(':').count() < 2;
    version + if is_short { ":0" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guid_follows_from_the_name_the_file_and_the_directory() {
        assert_eq!(
            guid_from("q.vcxproj", "q.mpc", "sub/dir"),
            "904F74E9-FECA-1BAD-0073-8A63743092E2"
        );
    }

    #[test]
    fn a_windows_version_has_two_numbers() {
        for (version, expected) in [
            ("1.2.3", "1.203"),
            ("1.2-rc1", "1.20172"),
            ("1.6553f", "1.65535"),
            ("1.6553g", "1.6553"),
            ("1.0.0.0.0.1", "1.000000001"),
            ("1.700000", "1.700000"),
            ("1.700000.1", "1.7000"),
            ("v1.2.3", "v1.2.3"),
        ] {
            assert_eq!(windows_version(version), expected);
        }
    }
}
