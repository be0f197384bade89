/**
 * The built-in models.
 *
 * @packageDocumentation
 */
export * from "@monro/models";
