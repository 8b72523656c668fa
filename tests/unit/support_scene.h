/* A case taken as far as its media, its layout and the boundaries of its pieces. */
#ifndef FMSOLVE_TESTS_SUPPORT_SCENE_H
#define FMSOLVE_TESTS_SUPPORT_SCENE_H

#include "subdomain/boundary.h"
#include "support_msh.h"

typedef struct {
    Pool pool;
    Warnings warnings;
    Domain domain;
    Medium *media;
    Layout layout;
    Boundary *boundaries; /* [piece_count] */
} Scene;

void scene_free(Scene *scene);
#define SCENE(name) __attribute__((cleanup(scene_free))) Scene name = {0}

/* Loads the case whose text the format gives, as "case.yaml". It may be called again. */
Status scene_load(Scene *scene, Error *error, const char *format, ...) PRINTF_LIKE(3, 4);

/* The path of a file that lasts as long as the scene. */
const char *scene_file(Scene *scene, const char *text);
const char *scene_mesh(Scene *scene, MshSample sample);

static inline const Medium *scene_medium(const Scene *scene, int piece)
{
    return &scene->media[scene->layout.pieces[piece].block];
}

#endif
