#define LAST r5
