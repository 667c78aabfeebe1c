import './functions.ts';
import './configuration.ts';
import './handler-classes.ts';
