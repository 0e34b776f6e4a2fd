/* MinGW frees a thread's own variables before it runs their C++ destructors, and HiGHS's then crashes. So none is run.
   That leaks one idle scheduler for each thread that has used HiGHS. */
int __wrap___cxa_thread_atexit(void (*destructor)(void *), void *object, void *module) { return 0; }
