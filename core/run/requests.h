// Births and removals. They are gathered from any thread and applied in the order of particle ids, so
// that new ids do not depend on who asked first.
#ifndef FLOC_RUN_REQUESTS_H
#define FLOC_RUN_REQUESTS_H

#include "model/model.h"

enum request_kind { REQUEST_SPLIT, REQUEST_SPAWN, REQUEST_REMOVE };

struct request {
    enum request_kind kind;
    int type;
    int64_t particle; // or -1
    double share;
    int64_t id, sequence;
};

struct requests {
    struct arena arena;
    struct request *items;
    int64_t count, capacity;
};

struct instance;

void requests_add(struct instance *instance, struct request request);
floc_status requests_apply(struct instance *instance, int64_t *applied);

#endif
