// A formula as a tree. The grammar is LAMMPS's, plus units on numbers.
#ifndef FLOC_FORMULA_SYNTAX_H
#define FLOC_FORMULA_SYNTAX_H

#include "base/text.h"
#include "base/units.h"

enum node_kind {
    NODE_NUMBER,
    NODE_NAME, // its operands are subscripts
    NODE_CALL,
    NODE_OPERATOR,
};

// The call that [1,3,7] stands for.
#define LIST_FUNCTION "[]"

struct node {
    enum node_kind kind;
    const char *name; // also an operator's symbol
    double value;
    bool has_unit;
    struct dimension dimension;
    int count;
    struct node **operands;
    const char *word; // for an argument of a call: its text, since mass(my-group) takes a name
    int height;
    bool is_bracketed;
};

struct syntax {
    const struct node *root;
    bool negates_a_base; // holds -a^b, which is (-a)^b here and -(a^b) in print
};

// With `compares_words`, as in an `if`, words such as run/a on both sides of == or != are compared as text.
floc_status syntax_parse(struct arena *arena, const char *text, bool compares_words, struct syntax *syntax);

#endif
