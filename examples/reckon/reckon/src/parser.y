%define api.pure full
%define api.prefix {reckon_yy}
%define api.value.type {long}
%param {const char **text}
%parse-param {long *result}

%code provides {
int reckon_yylex(long *value, const char **text);
}

%code {
#include "reckon_config.h"
#define YYMAXDEPTH RECKON_MAX_DEPTH
#define reckon_yyerror(text, result, message) ((void)0)
}

%token NUMBER
%left '+' '-'
%left '*'

%%
all: sum { *result = $1; };
sum: NUMBER
   | sum '+' sum { $$ = $1 + $3; }
   | sum '-' sum { $$ = $1 - $3; }
   | sum '*' sum { $$ = $1 * $3; }
   | '(' sum ')' { $$ = $2; };
