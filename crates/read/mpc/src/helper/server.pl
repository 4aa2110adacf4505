# Answers xcpp's questions to MPC command helpers. A message is fields separated by \x1f and ended
# by \x1e. A question is: method, package, project file, directory, arguments. An answer starts with
# "ok" or "error"; before it, "ask" calls a method of the project, which is answered in the same way.
use strict;

open(my $answers, '>&', \*STDOUT) or die "cannot duplicate standard output: $!";
open(STDOUT, '>&', \*STDERR) or die "cannot redirect standard output: $!";
binmode($_) for ($answers, \*STDIN);
select((select($answers), $| = 1)[0]);
unshift(@INC, @ARGV);

sub say_fields {
    local ($,, $\);
    print {$answers} join("\x1f", map { defined($_) ? $_ : '' } @_), "\x1e";
}

sub hear_fields {
    local $/ = "\x1e";
    defined(my $message = <STDIN>) or exit;
    chomp($message);
    return split(/\x1f/, $message, -1);
}

# Stands in for the object through which a helper can look at the project.
package Xcpp::Project;

# These need no project, so the user's MPC serves them.
my %is_utility = map { $_ => 1 } qw(
    create_array debug details diagnostic error escape_regex_special information mpc_basename
    mpc_dirname mpc_glob path_is_relative slash_to_backslash split_message warning
);

sub getcwd {
    require Cwd;
    return Cwd::getcwd();
}

sub DESTROY { }

sub AUTOLOAD {
    (my $method = our $AUTOLOAD) =~ s/.*:://;
    if ($is_utility{$method}) {
        require Parser;
        goto &{ Parser->can($method) or die "this MPC has no `$method`\n" };
    }
    main::say_fields('ask', $method, @_[1 .. $#_]);
    my ($status, @values) = main::hear_fields();
    die "@values\n" if $status ne 'ok';
    return @values if $method eq 'get_component_list';
    return $values[0];
}

package main;

# A helper may remember the files that it has read. Project files are evaluated in parallel, so each
# has helpers of its own; else the result would depend on which came first.
my (%helpers_of, $helpers);

sub helper {
    my ($package) = @_;
    return $helpers->{$package} ||= do {
        require "$package.pm";
        my $helper = $package->new();
        $helper->set_creator(bless({}, 'Xcpp::Project')) if $helper->can('set_creator');
        $helper;
    };
}

# Helpers take MPC's messages for granted, and find each other through `CommandHelper::get`.
eval { require OutputMessage; require CommandHelper };
# Gives the helper of a file list such as `idl_files`, or undef if it has none.
*CommandHelper::get = sub {
    my ($rule) = uc($_[0]) =~ /^(\w+)_FILES$/ or return undef;
    my $package = "${rule}Helper";
    return (grep { -f "$_/$package.pm" } @INC) ? helper($package) : undef;
};

my %methods = (
    load => sub {
        my ($helper) = @_;
        my $ties = $helper->can('get_tied');
        my $own = $ties && $ties != (CommandHelper->can('get_tied') || 0);
        return ($own ? 1 : 0, @{ $helper->get_outputexts() });
    },
    outputs => sub {
        my ($helper, $file, $flags) = @_;
        my ($outputs, $needs) = $helper->get_output($file, $flags);
        my @fields = (scalar(@{ $outputs || [] }), @{ $outputs || [] });
        for my $tag (sort keys %{ $needs || {} }) {
            for my $input (sort keys %{ $needs->{$tag} }) {
                push(@fields, $tag, $input, $_) for @{ $needs->{$tag}{$input} };
            }
        }
        return @fields;
    },
    ties => sub {
        my ($helper, $file, @files) = @_;
        my ($tied, $tag) = $helper->get_tied($file, \@files);
        return ($tag, @{ $tied || [] });
    },
);

while (1) {
    my ($method, $package, $project_file, $directory, @arguments) = hear_fields();
    $helpers = $helpers_of{$project_file} ||= {};
    my @answer = eval {
        chdir($directory) or die "cannot enter $directory: $!\n";
        ('ok', $methods{$method}->(helper($package), @arguments));
    };
    say_fields(@answer ? @answer : ('error', $@));
}
