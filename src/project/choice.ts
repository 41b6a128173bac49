/** What the user says of schemas, which comes before any header or project file. */
export interface SchemaChoice {
  /** Schema files, and folders of them. */
  readonly protos: readonly string[];
  readonly descriptorSet: string | undefined;
  readonly importPaths: readonly string[];
  readonly type: string | undefined;
  /** Whether to ignore the schemas that headers and project files name. */
  readonly noSchema: boolean;
  /** Whether it is an error if a text has no schema, or only part of one. */
  readonly requireSchema: boolean;
}

/** Whether the user has named a schema. */
export function namesSchema({ protos, descriptorSet }: SchemaChoice): boolean {
  return protos.length > 0 || descriptorSet !== undefined;
}
