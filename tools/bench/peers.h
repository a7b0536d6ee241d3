#include <stdbool.h>

typedef struct {
  long long elements, attributes, value_bytes, text_bytes;
} tally;

bool count_with_expat(int file, tally *t);
bool count_with_libxml2(int file, tally *t);
