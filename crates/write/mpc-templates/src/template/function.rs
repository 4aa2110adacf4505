//! The functions that a template can call.

use xcpp_source::{Diagnostic, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Basename,
    BasenameWithoutExtension,
    CapitalizeWords,
    CmakeMacro,
    Compares,
    Contains,
    ConvertSlashes,
    CreateAuxFile,
    Deref,
    Dirname,
    DuplicateIndex,
    EndAuxFile,
    EndsWith,
    Eval,
    Extension,
    Extensions,
    FileSetting,
    FullPath,
    HasExtension,
    IsCustomInput,
    IsRelative,
    KeynameUsed,
    Lowercase,
    Marker,
    Multiple,
    NewGuid,
    Normalize,
    RemoveFrom,
    Reverse,
    Scope,
    Set,
    Sort,
    StartsWith,
    Subst,
    Transdir,
    TranslateVars,
    Uniq,
    Uppercase,
    VarsEqual,
    WithoutExtension,
}

/// Each function's name, and how many arguments it needs. With 0, commas do not separate them.
const FUNCTIONS: [(&str, Function, usize); 40] = [
    ("basename", Function::Basename, 0),
    ("basenoextension", Function::BasenameWithoutExtension, 0),
    ("cmake_macro", Function::CmakeMacro, 0),
    ("compares", Function::Compares, 2),
    ("contains", Function::Contains, 2),
    ("convert_slashes", Function::ConvertSlashes, 1),
    ("create_aux_file", Function::CreateAuxFile, 1),
    ("deref", Function::Deref, 0),
    ("dirname", Function::Dirname, 0),
    ("duplicate_index", Function::DuplicateIndex, 0),
    ("end_aux_file", Function::EndAuxFile, 0),
    ("ends_with", Function::EndsWith, 2),
    ("eval", Function::Eval, 0),
    ("extension", Function::Extension, 0),
    ("extensions", Function::Extensions, 1),
    ("flag_overrides", Function::FileSetting, 2),
    ("full_path", Function::FullPath, 0),
    ("has_extension", Function::HasExtension, 0),
    ("is_custom_input", Function::IsCustomInput, 0),
    ("is_relative", Function::IsRelative, 0),
    ("keyname_used", Function::KeynameUsed, 2),
    ("lc", Function::Lowercase, 0),
    ("marker", Function::Marker, 0),
    ("multiple", Function::Multiple, 0),
    ("new_guid", Function::NewGuid, 0),
    ("noextension", Function::WithoutExtension, 0),
    ("normalize", Function::Normalize, 0),
    ("remove_from", Function::RemoveFrom, 3),
    ("reverse", Function::Reverse, 0),
    ("scope", Function::Scope, 1),
    ("set", Function::Set, 2),
    ("sort", Function::Sort, 0),
    ("starts_with", Function::StartsWith, 2),
    ("subst", Function::Subst, 3),
    ("transdir", Function::Transdir, 0),
    ("translate_vars", Function::TranslateVars, 1),
    ("uc", Function::Uppercase, 0),
    ("ucw", Function::CapitalizeWords, 0),
    ("uniq", Function::Uniq, 0),
    ("vars_equal", Function::VarsEqual, 2),
];

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        FUNCTIONS
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| entry.1)
    }

    pub(super) fn called(name: &str) -> Result<Self> {
        Self::named(name).ok_or_else(|| {
            let error = Diagnostic::error(format!("unknown template function `{name}`"));
            error.suggest(name, FUNCTIONS.map(|entry| entry.0))
        })
    }

    pub(super) fn name_and_arity(self) -> (&'static str, usize) {
        let entry = FUNCTIONS.iter().find(|entry| entry.1 == self);
        entry.map_or(("", 0), |entry| (entry.0, entry.2))
    }
}
