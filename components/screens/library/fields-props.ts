/** What the form of one kind of document is given. */
export interface FieldsProps<Body> {
  body: Body;
  /** Merges `fields` into the unsaved body. */
  change(fields: Partial<Body>): void;
}
