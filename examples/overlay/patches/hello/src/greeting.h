#define GREETING "Hello from the patch"
