// The `Dtor\` functions that ask about the heap. Whatever starts a request imports this, so they exist everywhere.
// `dtor run` loads all that they import: keep pictures, Graphviz and zod out.
import '../../php/start.ts';
import './leaks.ts';
import './why.ts';
