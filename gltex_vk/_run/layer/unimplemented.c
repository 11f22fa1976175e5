/* Counting the SGI calls and tokens that neither we nor the system's GL implement. */
#include "layer.h"

_Static_assert(BOARD_NAME_BYTES + 8 * (BOARD_FIRST_UNIMPLEMENTED + SGI_NAME_COUNT) <=
                   BOARD_FILE_BYTES,
               "the board has a counter for each name");

enum verdict { NOT_LOOKED_UP, OFFERED, LACKING };

/* What the system's GL said of a context, kept because it cannot be asked inside a primitive. */
struct system_offer {
    int version;
    uint8_t verdicts[SGI_NAME_COUNT];
    char extensions[];
};

static void *system_calls[SGI_CALL_COUNT];

/* The caller frees the result. */
struct system_offer *new_system_offer(int version, const char *offered) {
    struct system_offer *offer = calloc(1, sizeof *offer + strlen(offered) + 1);
    if (!offer) return NULL;
    offer->version = version;
    strcpy(offer->extensions, offered);
    return offer;
}

static bool offers(const struct system_offer *offer, const struct sgi_name *name) {
    if (name->version && offer->version >= name->version) return true;
    for (const char *at = name->extensions; *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        if (has_word(offer->extensions, at, length)) return true;
        at += length;
    }
    return false;
}

/* Returns whether it counted. */
bool count_if_lacking(struct context *context, int place) {
    uint8_t *verdict = &context->offer->verdicts[place];
    if (*verdict == NOT_LOOKED_UP)
        *verdict = offers(context->offer, &sgi_names[place]) ? OFFERED : LACKING;
    if (*verdict == LACKING) count_use(context, BOARD_FIRST_UNIMPLEMENTED + place);
    return *verdict == LACKING;
}

/* NULL if there is none to call. An address proves nothing, as Mesa has stubs that do nothing. */
void *system_call_for(int place, const void *return_address) {
    struct context *context = current_context;
    if (context) context->return_address = return_address;
    if (context && count_if_lacking(context, place)) return NULL;
    if (context && !system_calls[place]) count_use(context, BOARD_FIRST_UNIMPLEMENTED + place);
    return system_calls[place];
}

static int compare_names(const void *name, const void *row) {
    return strcmp(name, ((const struct sgi_name *)row)->name);
}

/* Returns `real` unless the name is one that we watch. */
void *stand_in_for(const char *name, void *real, void *(*find)(const char *)) {
    const struct sgi_name *row =
        bsearch(name, sgi_names, SGI_CALL_COUNT, sizeof *row, compare_names);
    if (!row) return real;
    system_calls[row - sgi_names] = real ? real : find(row->alias);
    return (void *)row->stand_in;
}
