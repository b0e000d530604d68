"""How much of a picture is final, for the threads that wait to read it."""


cdef extern from * nogil:
    """
    #include <pthread.h>

    typedef struct {
        int lines;
        pthread_mutex_t mutex;
        pthread_cond_t changed;
    } Progress;

    static inline void start_progress(Progress *progress) {
        progress->lines = 0;
        pthread_mutex_init(&progress->mutex, NULL);
        pthread_cond_init(&progress->changed, NULL);
    }

    static inline void end_progress(Progress *progress) {
        pthread_cond_destroy(&progress->changed);
        pthread_mutex_destroy(&progress->mutex);
    }

    static inline void publish_lines(Progress *progress, int lines) {
        pthread_mutex_lock(&progress->mutex);
        __atomic_store_n(&progress->lines, lines, __ATOMIC_RELEASE);
        pthread_cond_broadcast(&progress->changed);
        pthread_mutex_unlock(&progress->mutex);
    }

    static inline int await_lines(Progress *progress, int lines) {
        int published = __atomic_load_n(&progress->lines, __ATOMIC_ACQUIRE);
        if (__builtin_expect(published >= lines, 1))
            return published;
        pthread_mutex_lock(&progress->mutex);
        while ((published = progress->lines) < lines)
            pthread_cond_wait(&progress->changed, &progress->mutex);
        pthread_mutex_unlock(&progress->mutex);
        return published;
    }
    """
    ctypedef struct Progress:
        int lines  # only the thread that publishes may read this directly

    void start_progress(Progress* progress) noexcept
    void end_progress(Progress* progress) noexcept
    void publish_lines(Progress* progress, int lines) noexcept
    int await_lines(Progress* progress, int lines) noexcept  # returns how many there are
