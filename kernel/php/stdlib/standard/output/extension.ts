import './buffers.ts';
import './headers.ts';
