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
                matters: None,
                caution: None,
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

    /// Says whether it has an argument.
    pub(crate) const fn takes(mut self, argument: Argument) -> Self {
        self.argument = argument;
        self
    }

    /// Says what stands between its name and its argument.
    pub(crate) const fn joined(mut self, joint: Joint) -> Self {
        self.joint = joint;
        self
    }

    /// xcpp itself acts on it.
    pub(crate) const fn role(mut self, role: Role) -> Self {
        self.role = role;
        self
    }

    /// Of the switches in one group, the later wins.
    pub(crate) const fn group(mut self, group: Text) -> Self {
        self.group = group;
        self
    }

    /// clang-cl, llvm-rc or lld-link rejects it, or warns that it is ignored.
    pub(crate) const fn llvm_refuses(mut self) -> Self {
        self.llvm_refuses = true;
        self
    }

    /// Sets a property of a `.vcproj` file. The switches that set one property form a group.
    pub(crate) const fn vcproj(mut self, property: Text, value: Text) -> Self {
        self.properties.vcproj.fixed = Some((property, value));
        if self.group.is_empty() {
            self.group = property;
        }
        self
    }

    /// Sets a property of a `.vcxproj` file. The switches that set one property form a group.
    pub(crate) const fn vcxproj(mut self, property: Text, value: Text) -> Self {
        self.properties.vcxproj.fixed = Some((property, value));
        self.group(property)
    }

    /// Sets a property that has one name in both kinds of file.
    pub(crate) const fn property(self, property: Text, vcproj: Text, vcxproj: Text) -> Self {
        self.vcproj(property, vcproj).vcxproj(property, vcxproj)
    }

    /// Sets a property that has one name in both kinds of file to `true`.
    pub(crate) const fn sets_true(self, property: Text) -> Self {
        self.property(property, "true", "true")
    }

    /// Sets a property that has one name in both kinds of file to `false`.
    pub(crate) const fn sets_false(self, property: Text) -> Self {
        self.property(property, "false", "false")
    }

    /// The argument is the value of a property that has one name in both kinds of file.
    pub(crate) const fn argument_property(self, property: Text) -> Self {
        self.vcproj_argument(property).vcxproj_argument(property)
    }

    /// The argument is the value of a property of a `.vcproj` file.
    pub(crate) const fn vcproj_argument(mut self, property: Text) -> Self {
        self.properties.vcproj.argument = Some(property);
        self
    }

    /// The argument is the value of a property of a `.vcxproj` file.
    pub(crate) const fn vcxproj_argument(mut self, property: Text) -> Self {
        self.properties.vcxproj.argument = Some(property);
        self
    }

    /// What follows a comma in the argument is the value of a second property.
    pub(crate) const fn after_comma(mut self, property: Text) -> Self {
        self.properties.vcproj.after_comma = Some(property);
        self.properties.vcxproj.after_comma = Some(property);
        self
    }

    /// The first version of Visual Studio that has the properties.
    pub(crate) const fn since(mut self, version: u8) -> Self {
        self.properties.versions.0 = version;
        self
    }

    /// The last version of Visual Studio that has the properties.
    pub(crate) const fn until(mut self, version: u8) -> Self {
        self.properties.versions.1 = version;
        self
    }

    /// The librarian takes it, and has no property for it.
    pub(crate) const fn librarian_option(mut self) -> Self {
        self.for_librarian = true;
        self
    }

    /// The librarian takes it, and has the linker's properties in a `.vcxproj` file.
    pub(crate) const fn librarian_vcxproj(mut self) -> Self {
        self.properties.librarian_vcxproj = self.properties.vcxproj;
        self.librarian_option()
    }

    /// The librarian takes it, and has the linker's properties in both kinds of file.
    pub(crate) const fn librarian(mut self) -> Self {
        self.properties.librarian_vcproj = self.properties.vcproj;
        self.librarian_vcxproj()
    }

    /// The librarian takes it, and has a property of its own in a `.vcxproj` file.
    pub(crate) const fn librarian_property(mut self, property: Text, value: Text) -> Self {
        self.properties.librarian_vcxproj.fixed = Some((property, value));
        self.librarian_option()
    }

    /// Its equivalent for GCC and Clang, as a [template](crate::gnu::Equivalent::choices).
    pub(crate) const fn gnu(self, words: Text) -> Self {
        self.gnu_if(When::Always, words)
    }

    /// An equivalent for some command lines. Of two that fit, the first counts.
    pub(crate) const fn gnu_if(mut self, when: When, words: Text) -> Self {
        let free = self.gnu.choices[0].is_some() as usize;
        assert!(self.gnu.choices[free].is_none());
        self.gnu.choices[free] = Some((when, words));
        self
    }

    /// Whatever links the objects needs the equivalent too.
    pub(crate) const fn also_links(mut self) -> Self {
        self.gnu.also_links = true;
        self
    }

    /// Where the program may behave differently without it, so that leaving it out is a warning.
    pub(crate) const fn matters(mut self, when: When) -> Self {
        self.gnu.matters = Some(when);
        self
    }

    /// Why its equivalent is not safe to use.
    pub(crate) const fn caution(mut self, reason: Text) -> Self {
        self.gnu.caution = Some(reason);
        self
    }
}
