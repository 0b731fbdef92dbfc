/* Times Debian's MojoShader on request, so that its batches can alternate with ours.
 *
 * Each line of standard input is "STEP RUNS FILE", where STEP is "text" (assemble, then write GLSL)
 * or "bytecode" (write GLSL). The answer is a line with the seconds for one run, or "refused".
 */
#include <mojoshader/mojoshader.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static int to_glsl(const char *tokens, unsigned size)
{
    const MOJOSHADER_parseData *glsl =
        MOJOSHADER_parse("glsl", "main", (const unsigned char *)tokens, size, NULL, 0, NULL, 0, NULL, NULL, NULL);
    int accepted = !glsl->error_count;

    MOJOSHADER_freeParseData(glsl);
    return accepted;
}

static int assemble_to_glsl(const char *text, unsigned size)
{
    const MOJOSHADER_parseData *tokens =
        MOJOSHADER_assemble("shader", text, size, NULL, 0, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL);
    int accepted = !tokens->error_count && to_glsl(tokens->output, tokens->output_len);

    MOJOSHADER_freeParseData(tokens);
    return accepted;
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

int main(void)
{
    static char input[1 << 16];
    char step[16], path[4096];
    int runs;

    while (scanf("%15s %d %4095[^\n]", step, &runs, path) == 3) {
        FILE *file = fopen(path, "rb");
        if (!file)
            return perror(path), 1;
        size_t size = fread(input, 1, sizeof input, file);
        fclose(file);

        int (*translate)(const char *, unsigned) = strcmp(step, "text") ? to_glsl : assemble_to_glsl;
        int accepted = 1;
        double start = seconds();
        for (int run = 0; run < runs; run++)
            accepted &= translate(input, size);
        if (accepted)
            printf("%.9g\n", (seconds() - start) / runs);
        else
            puts("refused");
        fflush(stdout);
    }
    return 0;
}
