cimport cython

from satalign.engines.search.successors cimport Successors, word

cdef word _HASH_MASK

@cython.final
cdef class AStar:
    cdef Successors successors
    cdef public word ceiling
    cdef readonly word bound, goal, work, count
    cdef word width, events, top, last, queued, size, filled, best
    cdef word[::1] letters, log_price, usable, expanded_at, states, slots, queue, potentials, numbers

    @cython.locals(until=word, bound=word, tie=word, parent=word, move=word, state=word, position=word, slot=word, estimate=word)
    cpdef bint run(self, word work)
    @cython.locals(net=Successors, state=word, t=word, k=word, last=word, j=word, stop=word, price=word, position=word, focus=word, needed=word, end=word, p=word, tokens=word)
    cdef word _make(self, word parent, word move)
    @cython.locals(end=word, mask=word, code=word, k=word, slot=word)
    cdef word _slot(self, word state)
    @cython.locals(length=word, k=word)
    cdef bint _same(self, word one, word other)
    cdef _keep(self, word state, word slot)
    @cython.locals(net=Successors, length=word, k=word)
    cdef bint _is_final(self, word state)
    @cython.locals(highest=word, position=word, k=word, bound=word)
    cdef word _estimate(self, word state)
    @cython.locals(row=word, value=word, k=word)
    cdef word _value(self, word potential, word state, word position)
    @cython.locals(scale=word)
    cdef word _rounded(self, word potential, word value)
    @cython.locals(net=Successors, best=word, position=word, first=word, last=word, focus=word, letter=word, count=word, here=word, after=word, held=word, k=word, i=word, move=word, tokens=word, reached=word, value=word, price=word, t=word, row=word, bound=word)
    cdef _expand(self, word state, word least)
    @cython.locals(hole=word)
    cdef _push(self, word bound, word tie, word parent, word move)
    @cython.locals(end=word, hole=word, child=word, bound=word, tie=word)
    cdef _pop(self)
    @cython.locals(above=word)
    cdef _lift(self, word hole, word bound, word tie, word parent, word move)
    cdef bint _before(self, word bound, word tie, word parent, word entry)
    @cython.locals(k=word)
    cdef _copy(self, word source, word target)
    @cython.locals(new=word[::1])
    cdef word[::1] _grown(self, word[::1] old, word used, word needed)
    @cython.locals(k=word)
    cdef _fill(self, word[::1] target, word start, word[::1] values)
