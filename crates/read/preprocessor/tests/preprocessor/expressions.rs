use crate::support::*;

/// Each line is `expression => value`.
#[track_caller]
fn values(table: &str) {
    for (expression, value) in rows(table) {
        gives(&format!("@({expression})"), value);
    }
}

#[track_caller]
fn errors(table: &str) {
    for (expression, message) in rows(table) {
        fails(&format!("@({expression})"), message);
    }
}

fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table
        .lines()
        .map(|row| row.trim().split_once(" => ").unwrap())
}

#[test]
fn literals() {
    values(
        r#"010 => 10
        0x1e+1 => 31
        0xFFFFFFFF => -1
        -2147483648 => -2147483648
        2. + .5 + 25e-2 + 1E+1 => 12.75
        "\x41" /* and */ + 'b' => Ab"#,
    );
    errors(
        "1u => `1u` is not a number
        1.5f => `1.5f` is not a number
        0x => `0x` is not a number
        0x100000000 => overflow
        2147483648 => overflow
        1e999 => not a finite number
        'a' 'b' => expected an operator
        1 + => expected a value
        /**/ => expected an expression
        “a” => curly quote",
    );
}

#[test]
fn each_level_binds_tighter_than_the_next() {
    values(
        "- 2 ^^ 2 => 4
        2 * 3 ^^ 2 => 18
        1 + 7 % 4 * 2 => 7
        1 << 1 + 1 => 4
        3 < 1 << 2 => true
        true == 1 <= 2 => true
        6 ^ 3 & 2 => 4
        1 | 1 ^ 1 => 1
        true || true && false => true
        false || true ? 1 : 2 => 1
        ~0 & 5 => 5
        !false && +1 >= 1 => true",
    );
    errors("1 & 1 == 1 => `&` cannot be applied to the int `1` and the bool `true`");
}

#[test]
fn operators_group_to_the_left_and_choices_to_the_right() {
    values(
        "2 ^^ 3 ^^ 2 => 64
        9 -3 -2 => 4
        true ? 1 : false ? 2 : 3 => 1
        true ? false ? 1 : 'b' : 3 => b",
    );
}

#[test]
fn an_operand_that_is_not_needed_is_not_evaluated() {
    values(
        "false && 1 / 0 == 1 => false
        true || int('x') => true
        true ? 1 : 1 / 0 => 1
        false ? log(0) : 2 => 2",
    );
    errors("false && typo => unknown name `typo`\ntrue || (1 +) => expected a value");
}

#[test]
fn types_do_not_mix() {
    errors(
        "1 == true => `==` cannot be applied
        1 ? 2 : 3 => expected a value of type `bool`
        !0 => `!` cannot be applied
        true && 1 => `&&` cannot be applied
        false < true => `<` cannot be applied
        5.0 % 2 => `%` cannot be applied
        ~1.0 => `~` cannot be applied
        1.0 << 1 => `<<` cannot be applied
        'a' + 1 => `+` cannot be applied
        'a' - 'b' => `-` cannot be applied
        sin('a') => expected a value of type `double`",
    );
}

#[test]
fn strings_compare_by_bytes() {
    values("'Z' < 'a' => true\n'z' < 'é' => true\n'ab' > 'a' => true\nchar('a') != 'a' => false");
}

#[test]
fn functions_and_casts() {
    values(
        "sin(0) + cos(0) + tan(0) + exp(0) + log(1) => 2
        int(-2.9) => -2
        int(true) => 1
        int(char('A')) => 65
        char(66) + char(67) => BC
        bool(3) != bool(0) => true
        double(1) / 4 => 0.25
        string(1.5) + string(true) + string(2) => 1.5true2",
    );
    errors(
        "log(0) => `log` needs a positive argument
        int('7') => expected a value of type `int`
        double('1.5') => expected a value of type `double`
        bool('true') => expected a value of type `bool`
        char('ab') => expected a value of type `char`
        char(-1) => expected a value of type `char`
        int(3e9) => overflow",
    );
}

#[test]
fn arithmetic_is_checked() {
    values("-7 / 2 => -3\n-7 % 2 => -1\n-8 >> 1 => -4\n2.0 ^^ -1 => 0.5\n1 ^^ 2000000000 => 1");
    errors(
        "65536 * 65536 => overflow
        2 ^^ 31 => overflow
        9 ^^ 99 => overflow
        -(-2147483648) => overflow
        -2147483648 / -1 => overflow
        1 % 0 => division by zero
        1.0 / 0 => division by zero
        1 << 32 => shift count
        1 >> -1 => shift count
        2 ^^ -1 => exponent -1 is negative
        exp(1000) => not a finite number",
    );
}

#[test]
fn doubles_have_seventeen_digits() {
    values(
        "0.1 => 0.10000000000000001
        100.0 => 100
        1e16 => 10000000000000000
        1e17 => 1e+17
        0.0001 => 0.0001
        0.00001 => 1.0000000000000001e-05
        -1.5e300 => -1.5000000000000001e+300
        0.0 => 0",
    );
}

#[test]
fn an_expression_is_expanded_before_it_is_read() {
    gives("@def plus = +\n@def sum = 1 plus 2\n@(sum * 3)", "7");
    says(
        expand("@def Level = 1\n@(Levle)"),
        &[":2:3", "did you mean `Level`?"],
    );
}
