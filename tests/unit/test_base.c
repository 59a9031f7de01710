#include "support.h"

#include "base/digits.h"
#include "base/files.h"
#include "base/random.h"

// The known-answer vectors published with Random123.
Test(base, philox_matches_its_published_vectors)
{
    uint32_t zeros[4] = {0};
    random_philox(0, zeros);
    cr_expect_arr_eq(zeros, ((uint32_t[]){0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}), sizeof zeros);
    uint32_t digits_of_pi[4] = {0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344};
    random_philox(UINT64_C(0x299f31d0a4093822), digits_of_pi);
    cr_expect_arr_eq(digits_of_pi, ((uint32_t[]){0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}), sizeof zeros);
}

static void expect_reading_of_strtod(const char *text)
{
    char *end = NULL;
    double found = 0;
    const double wanted = strtod(text, &end);
    if (digits_read(text, &found) != (size_t)(end - text) || found != wanted)
        cr_assert_fail("%s reads as %.17g, not %.17g", text, found, wanted);
}

static void expect_exact_digits(struct text *text, double value)
{
    char wanted[64];
    snprintf(wanted, sizeof wanted, "%.15g", value);
    if (strtod(wanted, NULL) != value)
        snprintf(wanted, sizeof wanted, "%.17g", value);
    text_clear(text);
    digits_add_exact(text, value, 1, value);
    if (!same_text(text_string(text), wanted))
        cr_assert_fail("%s is written as %s", wanted, text_string(text));
    expect_reading_of_strtod(wanted + (value < 0));
    // Nearly halfway to the next double.
    snprintf(wanted, sizeof wanted, "%.19Lg", fabsl((long double)value + nextafter(value, 0)) / 2);
    expect_reading_of_strtod(wanted);
}

Test(base, exact_digits_are_written_and_read_as_by_the_c_library)
{
    struct errors errors = {0};
    struct arena arena = {.errors = &errors};
    struct text text = {.arena = &arena};
    for (int exponent = -320; exponent < 308; exponent++) {
        const double value = pow(10, exponent);
        expect_exact_digits(&text, value);
        expect_exact_digits(&text, nextafter(value, 0));
        expect_exact_digits(&text, -nextafter(value, INFINITY));
    }
    for (int k = 0; k < 100000; k++) {
        expect_exact_digits(&text, sin(k + 1) * pow(10, k % 91 - 45));
        expect_exact_digits(&text, k / 1000.0);
    }
    static const char *const odd[] = {"1.",
                                      ".5x",
                                      "1e",
                                      "1e+",
                                      "2E-3[m]",
                                      "1.e2",
                                      "000.0010",
                                      "1e999",
                                      "1e-99999999999",
                                      "9007199254740993",
                                      "123456789012345678901234567890",
                                      "0e5",
                                      "1.5.5"};
    for (int k = 0; k < LENGTH_OF(odd); k++)
        expect_reading_of_strtod(odd[k]);
    arena_free(&arena);
}

Test(base, random_numbers_are_uniform_and_independent_in_every_key)
{
    enum { COUNT = 40000 };
    for (int key = 0; key < 4; key++) {
        double sum = 0, squares = 0, products = 0, previous = 0;
        for (int k = 0; k < COUNT; k++) {
            const double value = random_uniform(7, key == 0 ? k : 1, key == 1 ? k : 1, key == 2 ? k : 1,
                                                key == 3 ? (uint32_t)k : 1) -
                                 0.5;
            sum += value;
            squares += value * value;
            products += value * previous;
            previous = value;
        }
        // Four standard errors each.
        expect_near(sum / COUNT, 0, 4 * sqrt(1.0 / 12 / COUNT));
        expect_near(squares / COUNT, 1.0 / 12, 4 * sqrt(1.0 / 180 / COUNT));
        expect_near(products / COUNT, 0, 4 / (12 * sqrt(COUNT)));
    }
}

Test(base, only_formats_of_one_number_are_accepted)
{
    static const char *const good[] = {"%g", "%.3f kg", "100%% is %+08.2e", "%ld", "%5i"};
    static const char *const bad[] = {"%s", "%n", "%g %g", "none", "%*d", "%9999f", "%", "%1$g"};
    for (int k = 0; k < LENGTH_OF(good); k++)
        cr_expect(text_check_format(&(struct errors){0}, good[k]) == FLOC_OK, "%s", good[k]);
    for (int k = 0; k < LENGTH_OF(bad); k++)
        cr_expect(text_check_format(&(struct errors){0}, bad[k]) == FLOC_FAILED, "%s", bad[k]);
}

Test(base, text_reads_the_same_however_it_was_saved)
{
    static const struct {
        const char *bytes;
        size_t length;
    } savings[] = {
#define SAVED(bytes) {bytes, sizeof(bytes) - 1}
        SAVED("-1 \xC2\xB5\nx\n"),
        SAVED("\xEF\xBB\xBF-1 \xC2\xB5\r\nx\r\n"),
        SAVED("-1 \xB5\rx\r"),
        SAVED("\xE2\x88\x92"
              "1\xC2\xA0\xC2\xB5\nx\n"),
        SAVED("\xFF\xFE-\0"
              "1\0 \0\xB5\0\r\0\n\0x\0\n\0"),
        SAVED("\xFE\xFF\0-\0"
              "1\0 \0\xB5\0\n\0x\0\n"),
    };
    enter_scratch_folder();
    for (int k = 0; k < LENGTH_OF(savings); k++) {
        FILE *file = fopen("saved", "wb");
        cr_assert(file && fwrite(savings[k].bytes, savings[k].length, 1, file) == 1 && fclose(file) == 0);
        cr_expect_str_eq(read_file("saved"), "-1 \xC2\xB5\nx\n", "saving %d", k);
    }
}
