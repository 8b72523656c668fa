#include "support_scene.h"

#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

static void remove_file(void *path)
{
    (void)unlink(path);
}

static const char *write_file(Pool *pool, const char *bytes, size_t size)
{
    char *path = pool_text(pool, P_tmpdir "/fmsolve-scene-XXXXXX");
    const int file = mkstemp(path);
    assert_true(file >= 0);
    pool_adopt(pool, path, remove_file);
    assert_int_equal(write(file, bytes, size), size);
    assert_int_equal(close(file), 0);
    return path;
}

const char *scene_file(Scene *scene, const char *text)
{
    return write_file(&scene->pool, text, strlen(text));
}

const char *scene_mesh(Scene *scene, MshSample sample)
{
    size_t size;
    const char *bytes = msh_write(&scene->pool, sample, &size);
    return write_file(&scene->pool, bytes, size);
}
