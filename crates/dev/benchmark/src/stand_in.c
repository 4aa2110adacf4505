/* Stands in for the compiler and the archiver where only a finished build's files are needed.
 * It writes empty outputs, and lists the headers that a real compiler would have read. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void list_headers(FILE *list, const char *source, int count, char **words) {
    FILE *text = fopen(source, "r");
    char name[256], path[4096];
    while (text && fscanf(text, " #include \"%255[^\"]\"", name) == 1) {
        for (int i = 1; i < count; i++) {
            if (strncmp(words[i], "-I", 2) != 0) continue;
            snprintf(path, sizeof path, "%s/%s", words[i] + 2, name);
            if (access(path, R_OK) == 0) {
                fprintf(list, " %s", path);
                break;
            }
        }
    }
}

int main(int count, char **words) {
    const char *output = NULL, *source = NULL, *list_name = NULL;
    for (int i = 1; i + 1 < count; i++) {
        if (!strcmp(words[i], "-o") || !strcmp(words[i], "qcsD")) output = words[i + 1];
        if (!strcmp(words[i], "-c")) source = words[i + 1];
        if (!strcmp(words[i], "-MF")) list_name = words[i + 1];
    }
    /* In a response file, the output is the first word or follows -o. */
    char first[4096], second[4096];
    FILE *response = NULL;
    for (int i = 1; i < count; i++) {
        if (words[i][0] == '@') response = fopen(words[i] + 1, "r");
    }
    if (response && fscanf(response, "%4095s %4095s", first, second) == 2) {
        output = strcmp(first, "-o") ? first : second;
    }
    FILE *list = list_name ? fopen(list_name, "w") : NULL;
    if (list) {
        fprintf(list, "%s: %s /usr/include/stdc-predef.h", output, source);
        list_headers(list, source, count, words);
        fputc('\n', list);
    }
    return !output || !fopen(output, "w");
}
