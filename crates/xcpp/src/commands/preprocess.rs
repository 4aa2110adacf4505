//! `xcpp preprocess`.

use crate::arguments::TreeOptions;
use crate::console::{self, Outcome};
use crate::readers::{self, InputKind};
use crate::{artefacts, input};
use clap::Args;
use std::process::ExitCode;
use xcpp_lang::Settings;
use xcpp_model::{Compiler, FileKind};
use xcpp_preprocessor::Preprocessor;
use xcpp_tree::{Disk, Location, VirtualTree};

/// Print what the macro preprocessor makes of a file
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp preprocess src/app.xcpj
  xcpp preprocess Acme/Defaults.xcpjh --root vendor -D FLAVOUR=lite
  xcpp preprocess xcpp/Defaults.xcpjh   The built-in defaults")]
pub struct Arguments {
    /// A physical or a logical path. A C or C++ source is translated as a build would
    file: String,

    #[command(flatten)]
    options: TreeOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let options = &arguments.options;
    let disk = Disk::default();
    let mut roots = input::roots(&disk, &options.roots)?;
    let physical = input::absolute_file(arguments.file.as_ref())?;
    let exists = physical.is_file();
    if roots.is_empty() {
        let start = if exists {
            physical.clone()
        } else {
            input::working_directory()?
        };
        roots.push(
            input::marked_root(&disk, &start).unwrap_or_else(|| match exists {
                true => readers::implied_root(&disk, &physical, InputKind::Xcpp),
                false => start,
            }),
        );
    }
    let tree = VirtualTree::on_disk(roots, disk);
    // A file that is named by its physical path is shown even if another hides it.
    let path = if exists {
        Location::Physical(physical)
    } else {
        input::locate(&tree, &arguments.file)?
    };
    let mut settings = Settings::read(&tree, &[], &options.definitions)?;
    let compiler = options.compiler.as_deref().and_then(Compiler::from_name);
    let export = settings
        .variable("EXPORT")
        .unwrap_or(artefacts::EXPORT_FROM_BUILD)
        .to_owned();
    settings.complete(
        compiler.unwrap_or_else(|| xcpp_plan::default_compiler(tree.disk())),
        export.as_ref(),
    );
    let is_code = matches!(
        FileKind::from_extension(path.extension()),
        FileKind::Source(_) | FileKind::Header
    );
    console::print(&match tree.find_file(&path).filter(|_| is_code) {
        Some(source) => {
            let translation = xcpp_preprocessor::translate(&tree, &source, settings.environment())?;
            translation.printed + &String::from_utf8_lossy(&translation.contents)
        }
        None => {
            let expansion =
                Preprocessor::new(&tree).expand(&tree.read(&path)?, settings.environment())?;
            expansion.printed + &expansion.text
        }
    });
    Ok(ExitCode::SUCCESS)
}
