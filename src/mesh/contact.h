/* Where the boundaries of blocks touch, face by face, before any block is split. */
#ifndef FMSOLVE_MESH_CONTACT_H
#define FMSOLVE_MESH_CONTACT_H

#include "mesh/domain.h"

/* Two faces with a part in common. */
typedef struct {
    Facet facet[2];
    double area;
    bool matching;
} Touch;

/* Two faces that are close and yet not coupled. */
typedef struct {
    Facet facet[2];
    Bounds zone;
    Point place;
    double width; /* 0 if they touch, as faces of one mesh may */
    bool parallel;
} Miss;

/* Two blocks that are near each other; or a mesh and itself, which has no touches. */
typedef struct {
    int block[2]; /* ascending */
    int touch_count, miss_count;
    const Touch *touches;
    const Miss *misses;
    bool matching; /* all the touches are */
} Contact;

/* A block's view of a contact that has touches. */
typedef struct {
    int block, other;
    const Contact *contact;
} Neighbour;

/* A face's view of a touch. */
typedef struct {
    Facet facet;
    int other; /* block */
    const Touch *touch;
} Cover;

typedef struct {
    int count;
    const Cover *covers; /* by cell and side */
} Covers;

typedef struct {
    const Domain *domain;
    double thinnest; /* for face_meet */
    int count;
    Contact *items;             /* by block[0], then block[1] */
    const int *first_neighbour; /* [block_count + 1] */
    const Neighbour *neighbours;
    Covers *covers; /* [block_count] */
} Contacts;

/* Refuses blocks that overlap, and an `interfaces` entry for blocks that do not touch. Warns of
 * boundaries that nearly touch. */
Status contacts_find(Pool *pool, const Domain *domain, Warnings *warnings, Contacts *contacts,
                     Error *error);

/* The touches of one boundary face. */
Covers contacts_of_face(const Contacts *contacts, int block, Facet facet);

/* Whether those leave no more of the face than a sliver. */
bool contacts_cover_wholly(const Contacts *contacts, int block, Covers covers);

#endif
