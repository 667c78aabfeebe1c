import './functions.ts';
