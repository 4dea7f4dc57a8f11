#NEXUS
[ID: 1]
begin trees;
translate
 1 Ash,
 2 Birch,
 3 Cedar,
 4 Elm;
  tree gen.0 = [&U] ((1,4),2,3);
  tree gen.500 = [&U] ((1,2),3,4);
  tree gen.1000 = [&U] ((1,3),2,4);
  tree gen.1500 = [&U] ((1,2),3,4);
  tree gen.2000 = [&U] ((1,4),2,3);
end;
