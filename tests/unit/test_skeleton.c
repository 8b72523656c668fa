/* Groups and couplings: matching interfaces, wells, and subdomains of other ranks. */
#include "base/parallel.h"
#include "support.h"
#include "support_algebra.h"
#include "support_mortar.h"

static void assert_selections(const Rig *rig)
{
    for (int g = 0; g < rig->skeleton.group_count; g++)
        assert_int_equal(rig->skeleton.groups[g].kind, GROUP_EXACT);
    for (int i = 0; i < rig->skeleton.subdomain_count; i++) {
        const Coupling *coupling = &rig->skeleton.couplings[i];
        assert_int_equal(coupling->port_count, coupling->size);
        assert_int_equal(sparse_entries(&coupling->q), coupling->size);
        for (const Link *link = coupling->links; link < coupling->links + coupling->link_count;
             link++)
            for (int j = 0; j < rig->skeleton.groups[link->group].size; j++)
                assert_near(coupling->q.value[link->offset + j], link->side ? -1 : 1, 0);
    }
}

static void split_grids_follow_their_pairs(void **state)
{
    (void)state;
    Error error;
    RIG(rig);
    rig_read(
        &rig, NULL,
        "blocks: [{name: a, box: [[0, 0, 0], [1, 1, 1]], cells: [6, 5, 4], split: [3, 2, 2]}]");
    assert_ok(rig_build(&rig, NULL, &error));
    assert_sound(&rig);
    assert_selections(&rig);
    assert_int_equal(rig.skeleton.unknowns, 2 * 5 * 4 + 6 * 4 + 6 * 5);
    for (int i = 0; i < rig.skeleton.subdomain_count; i++) {
        const Coupling *coupling = &rig.skeleton.couplings[i];
        for (const Link *link = coupling->links; link < coupling->links + coupling->link_count;
             link++) {
            Facet *pairs;
            int count;
            assert_ok(
                layout_face_pairs(&rig.pool, &rig.layout, link->group, &pairs, &count, &error));
            for (int k = 0; k < count; k++)
                assert_int_equal(coupling->facets[coupling->q.row[link->offset + k]].cell,
                                 pairs[2 * k + link->side].cell);
        }
    }
}

static void split_meshes_match_their_corners(void **state)
{
    (void)state;
    for (int k = 0; k < 8; k++) {
        Error error;
        const MshSample sample = {.dimension = 2 + k % 2,
                                  .n = 3,
                                  .fill = k / 2 % 2 ? FILL_BOXES : FILL_SIMPLICES,
                                  .jitter = 0.1};
        RIG(rig);
        rig_read(&rig, &sample, "blocks: [{name: a, mesh: a, split: 3, scheme: %s}]",
                 k < 4 ? "rt0" : "rt1");
        assert_ok(rig_build(&rig, NULL, &error));
        assert_sound(&rig);
        assert_selections(&rig);
    }
}

static void matching_faces_take_the_lower_degree(void **state)
{
    (void)state;
    for (int k = 0; k < 2; k++) {
        Error error;
        RIG(rig);
        rig_read(&rig, NULL, SLABS, 3, 4, k ? "rt1" : "tpfa", 3, 4, k ? "rt0" : "bdm1");
        assert_ok(rig_build(&rig, NULL, &error));
        assert_sound(&rig);
        assert_int_equal(rig.skeleton.groups[0].kind, GROUP_PROJECTED);
        assert_int_equal(rig.skeleton.unknowns, 12);
        assert_int_equal(rig.skeleton.couplings[1 - k].port_count, 48);
    }
}

static void stokes_sides_are_left_out(void **state)
{
    (void)state;
    Error error;
    RIG(rig);
    rig_read(&rig, NULL,
             "split: none\nblocks:\n"
             "- {name: river, box: [[0, 1], [2, 2]], cells: [5, 2], physics: stokes}\n"
             "- {name: sand, box: [[0, 0], [1, 1]], cells: [3, 4]}\n"
             "- {name: silt, box: [[1, 0], [2, 1]], cells: [3, 4]}");
    assert_ok(rig_build(&rig, NULL, &error));
    assert_int_equal(rig.layout.interface_count, 3);
    assert_string_equal(skeleton_facts(&rig.skeleton, 2).projection, "exact");
    assert_int_equal(skeleton_facts(&rig.skeleton, 2).unknowns, 4);
    assert_int_equal(rig.skeleton.groups[0].subdomain[0], 1);
}

static const char *const WELLS =
    "blocks:\n"
    "- {name: a, box: [[0, 0, 0], [4, 4, 4]], cells: [4, 4, 5], split: [1, 1, 2]}\n"
    "- {name: b, box: [[4, 0, 0], [8, 4, 4]], cells: [3, 7, 10], split: none, scheme: rt1}\n"
    "wells: {in: {at: [0.5, 0.5], radius: 0.01, rate: 1}, "
    "out: {at: [7, 3], radius: 0.01, pressure: 0}}";

static void wells_are_subdomains(void **state)
{
    (void)state;
    Error error;
    RIG(rig);
    rig_read(&rig, NULL, "%s", WELLS);
    assert_ok(rig_build(&rig, NULL, &error));
    assert_sound(&rig);
    const Skeleton *skeleton = &rig.skeleton;
    assert_int_equal(skeleton->subdomain_count, 3 + 2);
    assert_int_equal(skeleton->group_count, 3 + 3);
    assert_int_equal(skeleton->size, skeleton->unknowns + 5 + 10);
    int64_t cells[2][15];
    for (int i = 0; i < skeleton->subdomain_count; i++) {
        const Coupling *coupling = &skeleton->couplings[i];
        const int first = coupling->port_count - coupling->perforation_count;
        assert_true(i < 3 ? first > 0 : first == 0);
        for (const Link *link = coupling->links; link < coupling->links + coupling->link_count;
             link++)
            for (int j = 0; link->group >= 3 && j < skeleton->groups[link->group].size; j++) {
                const int entry = coupling->q.start[link->offset + j];
                assert_near(coupling->q.value[entry], i < 3 ? 1 : -1, 0);
                cells[link->side][skeleton->groups[link->group].first - skeleton->unknowns + j] =
                    coupling->perforations[coupling->q.row[entry] - first].cell;
            }
    }
    assert_memory_equal(cells[0], cells[1], sizeof cells[0]);
}

static void ranks_and_threads_change_nothing(void **state)
{
    (void)state;
    Error error;
    RIG(all);
    RIG(some);
    rig_read(&all, NULL, "%s", WELLS);
    rig_read(&some, NULL, "%s", WELLS);
    assert_ok(rig_build(&all, NULL, &error));
    parallel_setup(2);
    assert_ok(rig_build(&some, (int[]){1, 1, 0, 1, 1}, &error));
    parallel_setup(1);
    assert_int_equal(some.skeleton.group_count, all.skeleton.group_count);
    for (int g = 0; g < all.skeleton.group_count; g++) {
        const Group *group = &all.skeleton.groups[g];
        const bool held = group->subdomain[0] == 2 || group->subdomain[1] == 2;
        assert_int_equal(some.skeleton.groups[g].size, held ? group->size : 0);
    }
    assert_int_equal(some.skeleton.couplings[0].link_count, 0);
    assert_int_equal(some.skeleton.size, some.skeleton.couplings[2].size);
    assert_dense_near(dense_of_sparse(&some.pool, &some.skeleton.couplings[2].q),
                      dense_of_sparse(&all.pool, &all.skeleton.couplings[2].q), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(split_grids_follow_their_pairs),
        cmocka_unit_test(split_meshes_match_their_corners),
        cmocka_unit_test(matching_faces_take_the_lower_degree),
        cmocka_unit_test(stokes_sides_are_left_out),
        cmocka_unit_test(wells_are_subdomains),
        cmocka_unit_test(ranks_and_threads_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
