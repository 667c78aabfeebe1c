import './text.ts';
