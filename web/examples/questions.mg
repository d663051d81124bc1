# Wh-questions with inversion, in Stabler's notation.
# =x selects an x, and =>x also takes its head along.
# +f attracts a phrase that has -f.
%start C

# Clauses
ε    :: =T C
ε    :: =>T C
ε    :: =>T +wh C
that :: =T Comp

# Tense gives the subject its case, k
will :: =v +k T
can  :: =v +k T

# The light verb brings in the subject
ε :: =>V =D v

# Verbs
read  :: =D +k V
like  :: =D +k V
laugh :: V
say   :: =Comp V

# Nominals
Mary  :: D -k
Omar  :: D -k
who   :: D -k -wh
the   :: =N D -k
which :: =N D -k -wh
book  :: N
poet  :: N
