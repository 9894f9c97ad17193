/* validate's comparing half: all but --solve. */
#ifndef VALIDATE_COMMAND_H
#define VALIDATE_COMMAND_H

/* Prints any failure, and returns the exit status. */
int validate_main(int argc, char **argv);

#endif
