// A server that was built against glibc before 2.26 asks for this header, which later ones dropped.
#pragma once

#include <locale.h>
