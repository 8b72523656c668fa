#include "support_scene.h"

#include "support.h"

#include <stdio.h>
#include <string.h>

void scene_free(Scene *scene)
{
    pool_free(&scene->warnings.pool);
    pool_free(&scene->pool);
}

static Status find_boundaries(Scene *scene, Error *error)
{
    Pool *pool = &scene->pool;
    uint8_t *selected = NEW(pool, uint8_t, scene->domain.problem->patch_count);
    scene->boundaries = NEW(pool, Boundary, scene->layout.piece_count);
    TRY(pool_status(pool, error));
    for (int p = 0; p < scene->layout.piece_count; p++)
        TRY(boundary_create(pool, scene_medium(scene, p), &scene->layout, p, selected,
                            &scene->boundaries[p], error));
    return boundary_check_selected(&scene->domain, selected, error);
}

Status scene_load(Scene *scene, Error *error, const char *format, ...)
{
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 0, sizeof text - 1);

    Pool *pool = &scene->pool;
    Warnings *warnings = &scene->warnings;
    const Case *problem;
    TRY(case_parse(pool, "case.yaml", text, (size_t)length, NULL, 0, warnings, &problem, error));
    TRY(domain_create(pool, problem, warnings, &scene->domain, error));
    TRY(media_create(pool, pool, &scene->domain, warnings, &scene->media, error));
    TRY(media_mark_open(pool, scene->media, &scene->domain, NULL, error));
    TRY(layout_create(pool, &scene->domain, warnings, &scene->layout, error));
    return find_boundaries(scene, error);
}

const char *scene_file(Scene *scene, const char *text)
{
    return temporary_file(&scene->pool, text, strlen(text));
}

const char *scene_mesh(Scene *scene, MshSample sample)
{
    return msh_file(&scene->pool, sample);
}
