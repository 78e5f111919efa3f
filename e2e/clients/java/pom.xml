<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>parlor</groupId>
    <artifactId>client-tests</artifactId>
    <version>0</version>
  </parent>
  <artifactId>java-driver</artifactId>

  <dependencies>
    <dependency>
      <groupId>parlor</groupId>
      <artifactId>parlor-client</artifactId>
      <version>0.1.0</version>
    </dependency>
  </dependencies>
</project>
