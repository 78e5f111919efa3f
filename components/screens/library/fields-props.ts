/** What the form of one kind of document is given. */
export interface FieldsProps<Body> {
  body: Body;
  change(fields: Partial<Body>): void;
}
