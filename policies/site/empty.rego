# A site's own files add to these two sets. With them empty here, neither can be undefined,
# and a file that makes one of them anything but a set does not compile.
package site

allow contains row if some row in []

deny contains row if some row in []
