import './pdo.ts';
import './sqlite-class.ts';
import './statement-class.ts';
import './row.ts';
