//! `xcpp preprocess`.

use crate::{Console, InputKind, Outcome, TreeOptions, artefacts, input};
use xcpp_lang::Settings;
use xcpp_model::FileKind;
use xcpp_preprocessor::Preprocessor;
use xcpp_tree::{Disk, Location, VirtualTree};

/// Prints what the macro preprocessor makes of `file`, a physical or a logical path.
pub fn run(file: &str, options: &TreeOptions, console: &dyn Console) -> Outcome {
    let disk = Disk::default();
    let mut roots = input::roots(&disk, &options.roots)?;
    let physical = input::absolute_file(file.into())?;
    let exists = physical.is_file();
    if roots.is_empty() {
        let start = if exists {
            physical.clone()
        } else {
            input::working_directory()?
        };
        let implied = || {
            if exists {
                InputKind::Xcpp.implied_root(&disk, &physical)
            } else {
                start.clone()
            }
        };
        roots.push(input::marked_root(&disk, &start).unwrap_or_else(implied));
    }
    let tree = VirtualTree::on_disk(roots, disk);
    // A file that is named by its physical path is shown even if another hides it.
    let path = if exists {
        Location::Physical(physical)
    } else {
        input::locate(&tree, file)?
    };
    let mut settings = Settings::read(&tree, &[], &options.definitions)?;
    let compiler = options.named_compiler();
    let export = settings
        .variable("EXPORT")
        .unwrap_or(artefacts::EXPORT_FROM_BUILD)
        .to_owned();
    settings.complete(
        compiler.unwrap_or_else(|| xcpp_toolchains::default_compiler(tree.disk())),
        export.as_ref(),
    );
    let is_code = matches!(
        FileKind::from_extension(path.extension()),
        FileKind::Source(_) | FileKind::Header
    );
    console.print(&match tree.find_file(&path).filter(|_| is_code) {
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
    Ok(())
}
