/* client_ids.py in C. That file gives the design; this one must keep the same records. */

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#define SHARDS 256
#define FIRST_SLOTS 512
#define MARK_BITS 23
#define MARK ((1u << MARK_BITS) - 1)
#define HEADER_BYTES 12
#ifndef MAP_POPULATE
#define MAP_POPULATE 0 /* Linux only: it spares a fault for each page */
#endif

typedef struct {
    uint64_t *slots;
    size_t size, used;
} Table;

typedef struct {
    PyObject_HEAD
    unsigned char *records;
    size_t size, room;
    Table tables[SHARDS];
} ClientIds;

static uint64_t seed; /* differs between processes, as Python's own hash does */

static uint64_t get_little(const unsigned char *at, int width) {
    uint64_t value = 0;
    while (width--) value = value << 8 | at[width];
    return value;
}

static void put_little(unsigned char *at, uint64_t value, int width) {
    for (int i = 0; i < width; i++, value >>= 8) at[i] = (unsigned char)value;
}

static size_t key_bytes(const unsigned char *record) { return get_little(record + 8, 4); }

/* FNV-1a, then a multiplication that carries the last bytes into the bits that are kept.
   The key's last three bits are only added, so ClOrdIDs that count up share a cache line. */
static uint32_t hash_of(const unsigned char *record) {
    const unsigned char *at = record + HEADER_BYTES, *last = at + key_bytes(record) - 1;
    uint64_t code = seed;
    while (at < last) code = (code ^ *at++) * 0x100000001B3u;
    code ^= *last >> 3;
    code = (code ^ code >> 32) * 0x9E3779B97F4A7C15u >> 32;
    return (code << 3 | (*last & 7)) % ((MARK + 1) * SHARDS);
}

static void table_add(Table *table, uint64_t slot) {
    size_t last = table->size - 1, at = slot & last;
    while (table->slots[at]) at = (at + 1) & last;
    table->slots[at] = slot;
    table->used++;
}

static void table_free(Table *table) {
    if (table->slots) munmap(table->slots, table->size * sizeof(uint64_t));
}

static int table_grow(Table *table) {
    Table larger = {NULL, table->size ? 2 * table->size : FIRST_SLOTS, 0};
    larger.slots = mmap(NULL, larger.size * sizeof(uint64_t), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (larger.slots == MAP_FAILED) return PyErr_NoMemory(), 0;
    for (size_t at = 0; at < table->size; at++)
        if (table->slots[at]) table_add(&larger, table->slots[at]);
    table_free(table);
    *table = larger;
    return 1;
}

/* Takes in the record that lies just past the last one. */
static int keep(ClientIds *self, uint32_t code) {
    Table *table = &self->tables[code >> MARK_BITS];
    if (table->used == table->size / 2 && !table_grow(table)) return 0;
    table_add(table, (uint64_t)(self->size + 1) << MARK_BITS | (code & MARK));
    self->size += HEADER_BYTES + key_bytes(self->records + self->size);
    return 1;
}

/* The kept record that has the same key, or NULL. */
static const unsigned char *same_as(ClientIds *self, const unsigned char *record, uint32_t code) {
    Table *table = &self->tables[code >> MARK_BITS];
    if (!table->slots) return NULL;
    size_t last = table->size - 1, size = key_bytes(record);
    for (size_t at = code & MARK & last; table->slots[at]; at = (at + 1) & last) {
        if ((table->slots[at] ^ code) & MARK) continue;
        const unsigned char *kept = self->records + (table->slots[at] >> MARK_BITS) - 1;
        if (key_bytes(kept) == size && !memcmp(kept + HEADER_BYTES, record + HEADER_BYTES, size))
            return kept;
    }
    return NULL;
}

static int make_room(ClientIds *self, size_t more) {
    if (self->size + more <= self->room) return 1;
    size_t room = self->size + self->size / 8 + more + 4096;
    unsigned char *records = PyMem_RawRealloc(self->records, room);
    if (!records) return PyErr_NoMemory(), 0;
    self->records = records;
    self->room = room;
    return 1;
}

/* Writes a session and a ClOrdID just past the last record, as one that is not yet kept. */
static unsigned char *draft(ClientIds *self, PyObject *session, PyObject *client_id) {
    Py_ssize_t left, right;
    const char *first = PyUnicode_AsUTF8AndSize(session, &left);
    const char *second = first ? PyUnicode_AsUTF8AndSize(client_id, &right) : NULL;
    if (!second || !make_room(self, HEADER_BYTES + left + 1 + right)) return NULL;
    unsigned char *record = self->records + self->size, *key = record + HEADER_BYTES;
    put_little(record + 8, left + 1 + right, 4);
    memcpy(key, first, left);
    key[left] = 1;
    memcpy(key + left + 1, second, right);
    return record;
}

static PyObject *find(ClientIds *self, PyObject *const *args, Py_ssize_t count) {
    if (count != 2) return PyErr_Format(PyExc_TypeError, "wrong arguments: see client_ids.py");
    const unsigned char *record = draft(self, args[0], args[1]);
    if (!record) return NULL;
    const unsigned char *kept = same_as(self, record, hash_of(record));
    return kept ? PyLong_FromLongLong((long long)get_little(kept, 8)) : Py_NewRef(Py_None);
}

static PyObject *add(ClientIds *self, PyObject *const *args, Py_ssize_t count) {
    if (count != 3) return PyErr_Format(PyExc_TypeError, "wrong arguments: see client_ids.py");
    long long order_id = PyLong_AsLongLong(args[2]);
    unsigned char *record = PyErr_Occurred() ? NULL : draft(self, args[0], args[1]);
    if (!record) return NULL;
    put_little(record, (uint64_t)order_id, 8);
    uint32_t code = hash_of(record);
    return same_as(self, record, code) || keep(self, code) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *save(ClientIds *self, PyObject *unused) {
    return PyBytes_FromStringAndSize((char *)self->records, self->size);
}

static int restore(ClientIds *self, const char *records, size_t size) {
    if (!make_room(self, size)) return 0;
    if (size) memcpy(self->records, records, size);
    while (self->size < size) {
        const unsigned char *record = self->records + self->size;
        size_t rest = size - self->size;
        if (rest < HEADER_BYTES || rest - HEADER_BYTES < key_bytes(record))
            return PyErr_Format(PyExc_ValueError, "the saved ClOrdIDs are cut short"), 0;
        if (!keep(self, hash_of(record))) return 0;
    }
    return 1;
}

static PyObject *new_ids(PyTypeObject *type, PyObject *args, PyObject *keywords) {
    const char *records = NULL;
    Py_ssize_t size = 0;
    if (!PyArg_ParseTuple(args, "|y#", &records, &size)) return NULL;
    ClientIds *self = (ClientIds *)type->tp_alloc(type, 0);
    if (self && !restore(self, records, size)) Py_CLEAR(self);
    return (PyObject *)self;
}

static void free_ids(ClientIds *self) {
    for (int shard = 0; shard < SHARDS; shard++) table_free(&self->tables[shard]);
    PyMem_RawFree(self->records);
    Py_TYPE(self)->tp_free(self);
}

static PyMethodDef methods[] = {
    {"find", (PyCFunction)(void (*)(void))find, METH_FASTCALL},
    {"add", (PyCFunction)(void (*)(void))add, METH_FASTCALL},
    {"save", (PyCFunction)save, METH_NOARGS},
    {NULL},
};

static PyTypeObject ClientIdsType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "exchange.venue.client_ids.ClientIds",
    .tp_basicsize = sizeof(ClientIds),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = new_ids,
    .tp_dealloc = (destructor)free_ids,
    .tp_methods = methods,
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "exchange.venue.client_ids", NULL, -1};

PyMODINIT_FUNC PyInit_client_ids(void) {
    PyObject *module = PyModule_Create(&definition);
    PyObject *name = module ? PyModule_GetNameObject(module) : NULL;
    if (name) seed = (uint64_t)PyObject_Hash(name);
    if (!name || PyModule_AddType(module, &ClientIdsType) ||
        PyModule_AddIntMacro(module, SHARDS) || PyModule_AddIntMacro(module, FIRST_SLOTS))
        Py_CLEAR(module);
    Py_XDECREF(name);
    return module;
}
