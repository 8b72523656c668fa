/* Wells and probes. */
#include "case/reader.h"

static Status read_range(CaseReader *reader, const Node *node, Well *well)
{
    if (!node)
        return STATUS_OK;
    double from = 0, to = 0;
    TRY(case_expect_list(reader, node, 2, 2, "the ends of the well's open part, as [from, to]"));
    TRY(case_read_number(reader, &node->items[0], ANY_SIGN, &from));
    TRY(case_read_number(reader, &node->items[1], ANY_SIGN, &to));
    if (from == to)
        return REFUSE(reader, node, "well '%s' is open over no length; the ends of 'z' must differ",
                      well->name);
    well->has_range = true;
    well->range[0] = fmin(from, to);
    well->range[1] = fmax(from, to);
    return STATUS_OK;
}

static Status read_well(CaseReader *reader, const Node *map, Well *well)
{
    const Node *at, *radius;
    well->where = map->key_where;
    TRY(case_keep_name(reader, map->key, map->key_where, &well->name));
    TRY(words_check_keys(KEYS_WELL, map, reader->error));
    TRY(case_require(reader, map, "a well", "at", "[120, 45]", &at));
    TRY(case_expect_list(reader, at, 2, 2, "[x, y] (a well is vertical, and 'z' gives its range)"));
    TRY(case_read_vector(reader, at, &well->at));
    TRY(case_require(reader, map, "a well", "radius", "0.1", &radius));
    TRY(case_read_number(reader, radius, POSITIVE, &well->radius));

    const Node *rate = node_find(map, "rate"), *pressure = node_find(map, "pressure");
    TRY(case_exclude(reader, map, "pressure", "rate"));
    if (!rate && !pressure)
        return REFUSE(reader, map, "well '%s' needs a 'pressure' or a 'rate'", well->name);
    well->by_rate = rate != NULL;
    TRY(case_read_number(reader, rate ? rate : pressure, ANY_SIGN, &well->target));

    const Node *datum = node_find(map, "datum");
    well->has_datum = datum != NULL;
    TRY(case_read_number(reader, datum, ANY_SIGN, &well->datum));
    TRY(case_read_number(reader, node_find(map, "skin"), ANY_SIGN, &well->skin));
    return read_range(reader, node_find(map, "z"), well);
}

Status case_read_wells(CaseReader *reader, const Node *map)
{
    TRY(case_expect_kind(reader, map, NODE_MAP,
                         "a mapping such as {pump: {at: [120, 45], radius: 0.1, rate: -0.01}}"));
    const int count = map ? map->count : 0;
    Well *wells = NEW(reader->pool, Well, count);
    TRY(pool_status(reader->pool, reader->error));
    for (int i = 0; i < count; i++)
        TRY(read_well(reader, &map->items[i], &wells[i]));
    reader->problem->wells = wells;
    reader->problem->well_count = count;
    return STATUS_OK;
}

Status case_read_probes(CaseReader *reader, const Node *map)
{
    TRY(case_expect_kind(reader, map, NODE_MAP, "a mapping such as {middle: [50, 25]}"));
    const int count = map ? map->count : 0;
    Probe *probes = NEW(reader->pool, Probe, count);
    TRY(pool_status(reader->pool, reader->error));
    for (int i = 0; i < count; i++) {
        const Node *entry = &map->items[i];
        TRY(case_keep_name(reader, entry->key, entry->key_where, &probes[i].name));
        TRY(case_read_vector(reader, entry, &probes[i].at));
    }
    reader->problem->probes = probes;
    reader->problem->probe_count = count;
    return STATUS_OK;
}
