package link

// CorePort lets a test use a port mapper that is not at the privileged port.
var CorePort = corePort
