/* What bindgen reads; build.rs names the declarations that it may take. */
#include <ws_version.h>
#include <epan/packet.h>
#include <wsutil/report_message.h>

#include "src/epan/shim/shim.h"
