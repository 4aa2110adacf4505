# Makes Perl MPC walk every hash in one fixed order of its keys, which is the order that xcpp
# follows. Use it as `perl -I. -MSortedHashes mwc.pl ...`.
#
# `keys`, `values` and `each` are replaced in the text of each module as it is loaded. Overriding
# them does not work, because Perl would then read `sort keys %h` as sorting with a function `keys`.
package SortedHashes;

use strict;
use warnings;

# These come first, in this order. Other keys follow by their bytes, and custom rules come last.
my @FIRST = (
    qw(default default_group),
    map { "${_}_files" } qw(source header inline template config resx aspx ico documentation),
    qw(embedded_resource resource page appdef splash)
);
my %rank = map { $FIRST[$_] => $_ - @FIRST } 0 .. $#FIRST;

my %is_perls_own = map { $_ => 1 } @INC;
my %keys_left;

# A rule that MPC merges from others follows them all.
sub rank_of {
    return $rank{ $_[0] } // ($_[0] =~ /^\w+_and_\w+_files$/ ? 'inf' : 0);
}

sub sorted_keys : prototype(\%) {
    my @keys = sort { rank_of($a) <=> rank_of($b) or $a cmp $b } keys %{ $_[0] };
    return @keys;
}

sub sorted_values : prototype(\%) {
    my @values = @{ $_[0] }{ &sorted_keys($_[0]) };
    return @values;
}

sub sorted_each : prototype(\%) {
    my ($hash) = @_;
    my $key = shift @{ $keys_left{$hash} //= [ &sorted_keys($hash) ] };
    return ($key, $hash->{$key}) if defined $key;
    delete $keys_left{$hash};
    return;
}

# Every project defines its rules anew, so they get their ranks in the order of its definitions.
my $rules_defined = 0;

sub rank_rule {
    my (undef, undef, $name, $modifies) = @_;
    $rank{ lc($name) . '_files' } = ++$rules_defined if !$modifies;
    return;
}

sub load_module {
    my (undef, $name) = @_;
    my ($directory) = grep { !ref && -f "$_/$name" } @INC;
    return if !defined $directory || $is_perls_own{$directory};
    my $path = $INC{$name} = "$directory/$name";
    open(my $file, '<', $path) or die "cannot read $path: $!\n";
    my $text = do { local $/; <$file> };
    $text =~ s/(?<![\w\$\@%&>:])(keys|values|each)(?=\s*\(?\s*%)/+SortedHashes::sorted_$1/g;
    $text =~ s/^sub parse_define_custom \{\K/ SortedHashes::rank_rule(\@_);/m;
    open(my $changed, '<', \$text) or die "cannot read from memory: $!\n";
    return (\"#line 1 \"$path\"\n", $changed);
}

# MPC puts its directories at the front of the search path, so the hook must get ahead of them again.
*CORE::GLOBAL::require = sub {
    @INC = (\&load_module, grep { !ref || $_ != \&load_module } @INC);
    return CORE::require($_[0]);
};

1;
