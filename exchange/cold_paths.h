/* Included ahead of mypyc's output. Much of that code handles errors and huge integers. Told that
   those are rare, the compiler moves it aside, and an order's path takes less of the cache. */

#include "CPy.h"

#define COLD(function) extern __typeof__(function) function __attribute__((cold))

COLD(CPy_AddTraceback);
COLD(CPy_AttributeError);
COLD(CPy_TypeError);
COLD(CPy_TypeErrorTraceback);
COLD(CPyError_OutOfMemory);
COLD(PyErr_SetString);

COLD(CPyTagged_IncRef);
COLD(CPyTagged_DecRef);
COLD(CPyTagged_IsEq_);
COLD(CPyTagged_IsLt_);
COLD(CPyTagged_Add_);
COLD(CPyTagged_Subtract_);
COLD(CPyTagged_Negate_);

#undef COLD
