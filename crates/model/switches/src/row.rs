//! The vocabulary in which the rows of the table are written.

use crate::gnu::{Equivalent, When};
use crate::properties::{Mapping, Properties};
use crate::{Argument, Joint, Role, SwitchDef, Tool};

type Text = &'static str;

impl SwitchDef {
    /// A switch with no argument, no property and no equivalent.
    pub(crate) const fn new(tool: Tool, name: Text) -> Self {
        Self {
            tool,
            name,
            argument: Argument::None,
            group: "",
            role: Role::Plain,
            for_librarian: false,
            llvm_refuses: false,
            joint: match tool {
                Tool::Linker => Joint::Colon,
                _ => Joint::Nothing,
            },
            gnu: Equivalent {
                choices: [None; 2],
                also_links: false,
            },
            properties: Mapping {
                vcproj: Properties::NONE,
                vcxproj: Properties::NONE,
                librarian_vcproj: Properties::NONE,
                librarian_vcxproj: Properties::NONE,
                versions: (8, u8::MAX),
            },
        }
    }

    pub(crate) const fn takes(mut self, argument: Argument) -> Self {
        self.argument = argument;
        self
    }

    pub(crate) const fn joined(mut self, joint: Joint) -> Self {
        self.joint = joint;
        self
    }

    pub(crate) const fn acts(mut self, role: Role) -> Self {
        self.role = role;
        self
    }

    pub(crate) const fn rivals(mut self, group: Text) -> Self {
        self.group = group;
        self
    }

    pub(crate) const fn not_llvm(mut self) -> Self {
        self.llvm_refuses = true;
        self
    }

    /// Sets a property of a `.vcproj` file. The switches that set one property form a group.
    pub(crate) const fn old(mut self, property: Text, value: Text) -> Self {
        self.properties.vcproj.fixed = Some((property, value));
        if self.group.is_empty() {
            self.group = property;
        }
        self
    }

    /// Sets a property of a `.vcxproj` file. The switches that set one property form a group.
    pub(crate) const fn modern(mut self, property: Text, value: Text) -> Self {
        self.properties.vcxproj.fixed = Some((property, value));
        self.rivals(property)
    }

    /// Sets a property that has one name in both kinds of file.
    pub(crate) const fn choice(self, property: Text, old: Text, modern: Text) -> Self {
        self.old(property, old).modern(property, modern)
    }

    pub(crate) const fn on(self, property: Text) -> Self {
        self.choice(property, "true", "true")
    }

    pub(crate) const fn off(self, property: Text) -> Self {
        self.choice(property, "false", "false")
    }

    /// The argument is the value of a property that has one name in both kinds of file.
    pub(crate) const fn fills(self, property: Text) -> Self {
        self.fills_old(property).fills_modern(property)
    }

    pub(crate) const fn fills_old(mut self, property: Text) -> Self {
        self.properties.vcproj.argument = Some(property);
        self
    }

    pub(crate) const fn fills_modern(mut self, property: Text) -> Self {
        self.properties.vcxproj.argument = Some(property);
        self
    }

    pub(crate) const fn then_fills(mut self, property: Text) -> Self {
        self.properties.vcproj.after_comma = Some(property);
        self.properties.vcxproj.after_comma = Some(property);
        self
    }

    pub(crate) const fn since(mut self, version: u8) -> Self {
        self.properties.versions.0 = version;
        self
    }

    pub(crate) const fn until(mut self, version: u8) -> Self {
        self.properties.versions.1 = version;
        self
    }

    /// The librarian takes it, and has no property for it.
    pub(crate) const fn lib_option(mut self) -> Self {
        self.for_librarian = true;
        self
    }

    /// The librarian takes it, and has the linker's properties in a `.vcxproj` file.
    pub(crate) const fn lib_modern(mut self) -> Self {
        self.properties.librarian_vcxproj = self.properties.vcxproj;
        self.lib_option()
    }

    /// The librarian takes it, and has the linker's properties in both kinds of file.
    pub(crate) const fn lib(mut self) -> Self {
        self.properties.librarian_vcproj = self.properties.vcproj;
        self.lib_modern()
    }

    /// The librarian takes it, and has a property of its own in a `.vcxproj` file.
    pub(crate) const fn lib_sets(mut self, property: Text, value: Text) -> Self {
        self.properties.librarian_vcxproj.fixed = Some((property, value));
        self.lib_option()
    }

    pub(crate) const fn gnu(self, words: Text) -> Self {
        self.gnu_if(When::Always, words)
    }

    pub(crate) const fn gnu_if(mut self, when: When, words: Text) -> Self {
        let free = self.gnu.choices[0].is_some() as usize;
        assert!(self.gnu.choices[free].is_none());
        self.gnu.choices[free] = Some((when, words));
        self
    }

    pub(crate) const fn also_links(mut self) -> Self {
        self.gnu.also_links = true;
        self
    }
}
