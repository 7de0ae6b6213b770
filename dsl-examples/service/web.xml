<!-- RESTXQ alone, and no default user: each request must log in. BaseX's REST interface would let a user run any query. -->
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="5.0">
  <context-param>
    <param-name>org.basex.restxqerrors</param-name>
    <param-value>false</param-value>
  </context-param>
  <listener>
    <listener-class>org.basex.http.ServletListener</listener-class>
  </listener>
  <servlet>
    <servlet-name>RESTXQ</servlet-name>
    <servlet-class>org.basex.http.restxq.RestXqServlet</servlet-class>
  </servlet>
  <servlet-mapping>
    <servlet-name>RESTXQ</servlet-name>
    <url-pattern>/*</url-pattern>
  </servlet-mapping>
</web-app>
