// The options of libxml2 that dtor's own code looks at, under the names of PHP's constants.
export const LIBXML_RECOVER = 1;
export const LIBXML_NOENT = 2;
export const LIBXML_DTDLOAD = 4;
export const LIBXML_DTDATTR = 8;
export const LIBXML_DTDVALID = 16;
export const LIBXML_NOERROR = 32;
export const LIBXML_NOWARNING = 64;
export const LIBXML_NOBLANKS = 256;
export const LIBXML_PARSEHUGE = 524288;
export const LIBXML_NO_XXE = 8388608;
export const LIBXML_NOXMLDECL = 2;
export const LIBXML_NOEMPTYTAG = 4;
export const LIBXML_SCHEMA_CREATE = 1;
export const LIBXML_HTML_NOIMPLIED = 8192;
export const LIBXML_HTML_NODEFDTD = 4;
