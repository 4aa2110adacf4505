# Answers xcpp's questions to MPC command helpers. A message is fields separated by \x1f and ended
# by \x1e. A question is: method, package, directory, arguments. An answer starts with "ok" or
# "error"; before it, "ask" requests a variable of the project.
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

sub get_assignment {
    main::say_fields('ask', $_[1]);
    my (undef, $value) = main::hear_fields();
    return $value;
}

sub DESTROY { }

sub AUTOLOAD {
    (my $method = our $AUTOLOAD) =~ s/.*:://;
    die "it calls `$method` on the project, and xcpp offers only `get_assignment`\n";
}

package main;

my %helpers;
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
    my ($method, $package, $directory, @arguments) = hear_fields();
    my @answer = eval {
        chdir($directory) or die "cannot enter $directory: $!\n";
        $helpers{$package} ||= do {
            require "$package.pm";
            my $helper = $package->new();
            $helper->set_creator(bless({}, 'Xcpp::Project')) if $helper->can('set_creator');
            $helper;
        };
        ('ok', $methods{$method}->($helpers{$package}, @arguments));
    };
    say_fields(@answer ? @answer : ('error', $@));
}
