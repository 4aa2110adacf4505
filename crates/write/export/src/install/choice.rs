//! Which projects are installed.

use rustc_hash::FxHashMap;
use xcpp_model::{Installation, ProjectId, Purpose, TargetKind, Visibility};
use xcpp_resolve::{Releases, Resolved, Unit};

/// How much of a project is installed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    /// Only the shared library that an installed program loads.
    Runtime,
    /// What the users of an installed library have to link.
    Linkable,
    Whole,
}

/// The projects that ask to be installed, or all if none does, and what those cannot do without.
pub fn extents(resolved: &Resolved) -> FxHashMap<ProjectId, Extent> {
    let is_product = |unit: &&Unit| {
        resolved.is_default(unit.id)
            && unit.project.purpose == Purpose::Product
            && unit.project.installation != Installation::Never
    };
    let products = resolved.units().filter(is_product);
    // A release that a build merely uses is installed only as far as that needs it.
    let has_built = products.clone().any(Unit::is_built);
    let candidates = products.filter(|unit| unit.is_built() || !has_built);
    let asks = |unit: &&Unit| unit.project.installation != Installation::Unspecified;
    let any_asks = candidates.clone().any(|unit| asks(&unit));
    let mut extents = FxHashMap::from_iter(
        candidates
            .filter(|unit| !any_asks || asks(unit))
            .map(|unit| (unit.id, Extent::Whole)),
    );
    for user in Vec::from_iter(resolved.units()).into_iter().rev() {
        let Some(&extent) = extents.get(&user.id) else {
            continue;
        };
        let has_users = extent != Extent::Runtime && !user.project.kind.is_program();
        let closure = resolved
            .workspace
            .link_closure(user.id, resolved.configuration)
            .into_iter()
            .filter_map(|id| resolved.unit(id));
        for other in
            closure.filter(|other| other.is_built() || resolved.releases == Releases::Repackaged)
        {
            let needed = if has_users {
                needed_by_library(user, other)
            } else {
                (other.project.kind == TargetKind::SharedLibrary).then_some(Extent::Runtime)
            };
            if let Some(needed) = needed {
                let known = extents.entry(other.id).or_insert(needed);
                *known = needed.max(*known);
            }
        }
    }
    extents
}

fn needed_by_library(user: &Unit, other: &Unit) -> Option<Extent> {
    let has_public_package = other
        .variant
        .requirements
        .iter()
        .any(|requirement| requirement.visibility == Visibility::Public);
    let is_inside_user = user.project.kind == TargetKind::SharedLibrary
        && other.project.kind != TargetKind::SharedLibrary;
    if !other.is_built() {
        Some(Extent::Whole)
    } else {
        (!is_inside_user || has_public_package || !other.variant.public_linker.is_empty())
            .then_some(Extent::Linkable)
    }
}
