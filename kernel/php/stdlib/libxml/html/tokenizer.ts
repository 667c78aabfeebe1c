// An asset, loaded for the first page of HTML.
export { QuoteType, Tokenizer } from 'htmlparser2';
