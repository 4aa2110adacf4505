//! The options that say what to read, which most commands share.

mod mpc;
mod sharing;

pub use mpc::with_long_mpc_options;
pub use sharing::SharingArguments;

use camino::Utf8PathBuf;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mpc::MpcOptions;
use xcpp_driver::{Selection, TreeOptions};
use xcpp_model::Compiler;

#[derive(Args)]
#[command(next_help_heading = "Input options")]
pub struct TreeArguments {
    /// A physical tree; repeat it, and the first wins [default: the nearest directory above
    /// with a .xcwsroot file, else the root that the input implies]
    #[arg(long = "root", value_name = "DIR")]
    roots: Vec<Utf8PathBuf>,

    /// Set an option, the answer to a check, or $NAME; PROJECT.NAME is for one project
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = definition)]
    definitions: Vec<(String, String)>,

    /// The artefacts folder, which holds `build` and `export`
    #[arg(short = 'o', value_name = "DIR", default_value = "out")]
    artefacts: Utf8PathBuf,

    /// `Release` or `Release|x64` [default: the first that the compiler can build]
    #[arg(short = 'c', value_name = "CONFIG")]
    configuration: Option<String>,

    /// The toolchain. CC, CXX, AR, CFLAGS, CXXFLAGS and LDFLAGS are honoured [default: the host's]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = compiler_name())]
    compiler: Option<String>,

    /// Cross-compile, with TRIPLE-gcc or with Clang
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// Build with these sanitizers, such as `address,undefined`
    #[arg(long, value_name = "LIST")]
    sanitize: Option<String>,
    /// Build so that programs record their coverage for gcov
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    mpc: MpcOptions,
}

#[derive(Args)]
pub struct SelectionArguments {
    /// A .xcws, .xcpj, .xcpp, .mwc or .mpc file, a buildfile, or a directory that holds one;
    /// a physical or a logical path [default: the one in this directory]
    input: Option<String>,

    #[command(flatten)]
    options: TreeArguments,
}

impl From<TreeArguments> for TreeOptions {
    fn from(arguments: TreeArguments) -> Self {
        Self {
            roots: arguments.roots,
            definitions: arguments.definitions,
            artefacts: arguments.artefacts,
            configuration: arguments.configuration,
            compiler: arguments.compiler,
            mpc: arguments.mpc.0,
            target: arguments.target,
            sanitize: arguments.sanitize,
            coverage: arguments.coverage,
        }
    }
}

impl From<SelectionArguments> for Selection {
    fn from(arguments: SelectionArguments) -> Self {
        Self {
            input: arguments.input,
            options: arguments.options.into(),
            ..Self::default()
        }
    }
}

fn compiler_name() -> impl TypedValueParser<Value = String> {
    PossibleValuesParser::new(Compiler::ALL.map(Compiler::name))
}

fn definition(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim_start_matches('$').is_empty() => {
            Ok((name.trim_start_matches('$').to_owned(), value.to_owned()))
        }
        _ => Err("write it as NAME=VALUE".to_owned()),
    }
}
