#include "common/status.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGE_SIZE = 4096 };

static char message[MESSAGE_SIZE];
static pthread_mutex_t message_lock = PTHREAD_MUTEX_INITIALIZER;

void status_set_message(const char *format, ...) {
    char text[MESSAGE_SIZE]; /* a copy, since an argument may be the current message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&message_lock);
    memcpy(message, text, strlen(text) + 1);
    pthread_mutex_unlock(&message_lock);
}

void status_add_context(const char *format, ...) {
    char context[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    status_set_message("%s: %s", context, message);
}

const char *status_message(void) {
    return message;
}
