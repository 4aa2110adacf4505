//! The first sources of a new project.

use crate::{NewFile, Options};

const CXX_PROGRAM: &str = r#"#include <iostream>

int main()
{
    std::cout << "Hello from <name>!\n";
}
"#;

const C_PROGRAM: &str = r#"#include <stdio.h>

int main(void)
{
    puts("Hello from <name>!");
    return 0;
}
"#;

const HEADER: &str = "#pragma once

int <identifier>_add(int a, int b);
";

const LIBRARY: &str = r#"#include "<name>.h"

int <identifier>_add(int a, int b)
{
    return a + b;
}
"#;

pub fn files(name: &str, options: &Options) -> Vec<NewFile> {
    let mut identifier = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if !identifier.starts_with(|c: char| c.is_ascii_alphabetic()) {
        identifier.insert_str(0, "lib");
    }
    let file = |path: String, template: &str| NewFile {
        path,
        contents: (template.replace("<name>", name)).replace("<identifier>", &identifier),
    };
    let (extension, program) = match options.c {
        true => ("c", C_PROGRAM),
        false => ("cpp", CXX_PROGRAM),
    };
    if options.library {
        let source = file(format!("src/{name}.{extension}"), LIBRARY);
        vec![file(format!("{name}.h"), HEADER), source]
    } else {
        vec![file(format!("src/main.{extension}"), program)]
    }
}
