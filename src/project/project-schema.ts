import { createFileRegistry, type DescMessage } from "@bufbuild/protobuf";
import { lazy } from "../message/caches.js";
import { compileProtos } from "../proto/compile.js";

/** The name of the project file's schema in descriptors. */
export const PROJECT_SCHEMA_NAME = "lookingat.proto";

/** The schema of the project file. Files that users have stored must stay valid, so it only gains. */
export const PROJECT_SCHEMA = `
  syntax = "proto3";
  package lookingat;

  // Says which files are text format, and where their schemas are. Paths start at this file's folder.
  message Project {
    // A folder to look for imports in, or "prefix=folder".
    repeated string import_path = 1;
    // The schema of some files. The first that matches a file is used.
    repeated Schema schema = 2;
    // A glob of files or folders to leave out when a folder is searched.
    repeated string exclude = 3;
  }

  message Schema {
    // A glob of the files that it is for. They are text format whatever their extension.
    repeated string files = 1;
    // A .proto file, or a folder of them.
    repeated string proto = 2;
    // A binary FileDescriptorSet, in place of proto.
    string descriptor_set = 3;
    // The message type of the files.
    string type = 4;
  }`;

/** The message type of a project file. */
export const projectType = lazy((): DescMessage => {
  const set = compileProtos([PROJECT_SCHEMA_NAME], () => PROJECT_SCHEMA);
  return createFileRegistry(set).getMessage("lookingat.Project") as DescMessage;
});
