#include <stdbool.h>

typedef struct {
  long long elements, attributes, value_bytes, text_bytes;
} tally;

bool count_with_expat(int file, tally *t);
bool count_with_libxml2(int file, tally *t);

// These build a tree and free it.
bool tree_with_libxml2(int file);
bool tree_with_pugixml(const char *name);
