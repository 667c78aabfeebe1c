// Rich output from PHP code. Where the host has no display, as in `dtor run`, these show nothing.
import { request } from '../../runtime/request.ts';
import { builtin } from '../declare.ts';
import './xdebug.ts';

builtin('Dtor\\display(mixed $value): void', (value) => request.host.display?.({ kind: 'value', value }));

builtin('Dtor\\html(string $html): void', (text) => request.host.display?.({ kind: 'html', text }));

builtin('Dtor\\markdown(string $markdown): void', (text) => request.host.display?.({ kind: 'markdown', text }));

builtin('Dtor\\graph(mixed ...$targets): void', (...targets) => request.host.display?.({ kind: 'graph', targets }));
